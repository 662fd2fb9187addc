// The design's figure along each parameter that matters.
function drawSweep(holder, width, { title, given, metric, points }) {
  const [values, figures] = [0, 1].map((at) => points.map((point) => point[at]));
  const frame = makeFrame(width, 250, { title, scale: makeScale(values, "log") }, axisOf(metric, figures));
  const { chart, box, x, y } = frame;
  drawBounds(frame, { across: { limits: [] }, up: metric });
  chart.append(
    svg("path", { class: "given", d: `M${x(given)} ${box.top}V${box.bottom}` }),
    svg("text", { x: x(given) + 4, y: box.top + 12 }, "as given"),
    svg("polyline", { class: "curve along", points: points.map(([v, f]) => `${x(v)},${y(f)}`).join(" ") }),
  );
  for (const [value, figure, feasible, beaten] of points) {
    const kind = !feasible ? "broken" : beaten ? "beaten" : "kept";
    chart.append(svg("circle", { class: `point ${kind}`, cx: x(value), cy: y(figure), r: 5 }));
  }
  holder.replaceChildren(chart);
}

document.querySelectorAll(".sweep").forEach((holder, at) => {
  keepDrawn(holder, (width) => drawSweep(holder, width, data.sweeps[at]), 400);
});
