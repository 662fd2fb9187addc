// R(t) and A(t) of the marked designs.
function drawCurves(holder, width, name) {
  const side = `un${name}`, times = data.curves[0].time;
  const downs = data.curves.flatMap((curve) => curve[side]);
  const drawn = downs.some(Boolean) ? downs.filter(Boolean) : downs; // 0 has no place among nines
  const { chart, x, y } = makeFrame(
    width,
    280,
    { title: "hours from new", scale: makeScale(times, "log") },
    { title: `${name}, ${name[0].toUpperCase()}(t)`, scale: makeScale(drawn, "nines") },
  );
  for (const curve of data.curves) {
    const kept = [...times.keys()].filter((at) => curve[side][at] || drawn === downs);
    const points = kept.map((at) => `${x(times[at])},${y(curve[side][at])}`).join(" ");
    chart.append(svg("polyline", { class: `curve ${curve.key}`, points }));
  }
  holder.replaceChildren(chart);
}

const curveNames = ["reliability", "availability"].filter((name) => data.curves[0]?.[name]);
for (const name of curveNames) {
  const holder = byId("curves").appendChild(html("div"));
  keepDrawn(holder, (width) => drawCurves(holder, width, name), 400);
}
if (curveNames.length) {
  fill("curve-legend", data.curves.map(({ key, title }) => {
    const line = svg("path", { class: `curve ${key}`, d: "M0 5H30" });
    return html("span", {}, svg("svg", { viewBox: "0 0 34 10", style: "display:inline;width:34px" }, line), title);
  }));
}
