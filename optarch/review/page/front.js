// The chart of the front. All dots of one colour are one path, so thousands stay quick.
const SHADES = ["#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39"]; // viridis
const MARKERS = {
  knee: "m-7 -7h14v14h-14z",
  confident: "m0 -10l9 16h-18z",
  cheaper: "m0 10l9 -16h-18z",
  today: "m0 -9l9 9l-9 9l-9 -9z",
  other: "m-9 0a9 9 0 1 0 18 0a9 9 0 1 0 -18 0",
};
const REACH = 30; // pixels from the pointer within which a design is picked

function kindOf(metric, values = metric.values) {
  if (metric.probability) return metric.nines ? "nines" : "down";
  const [low, high] = extent(values.filter((value) => value !== null));
  return metric.timed && low > 0 && high > 30 * low ? "log" : "linear";
}

const axisOf = (metric, values = metric.values) => ({
  title: metric.title,
  scale: makeScale(values, kindOf(metric, values)),
});

// `view` holds the metrics across, up and in colour, and which designs pass the sliders.
function drawFront(width, view) {
  const height = Math.round(Math.min(Math.max(0.45 * width, 300), 420));
  const frame = makeFrame(width, height, axisOf(view.across), axisOf(view.up));
  const points = view.across.values.map((value, index) => {
    const other = view.up.values[index];
    return value === null || other === null ? null : [frame.x(value), frame.y(other)];
  });
  drawBounds(frame, view);
  drawDots(frame.chart, points, view);
  drawMarks(frame, points);
  const rings = {
    picked: svg("circle", { class: "picked screen", r: 5.5, visibility: "hidden" }),
    pointed: svg("circle", { class: "pointed screen", r: 7, visibility: "hidden" }),
  };
  frame.chart.append(rings.picked, rings.pointed);
  fill("chart", frame.chart);
  return {
    ring(name, index) {
      const [cx, cy] = points[index] ?? [0, 0];
      filled(rings[name], { cx, cy, visibility: points[index] ? "visible" : "hidden" }, []);
    },
    nearest(event) {
      const edges = frame.chart.getBoundingClientRect(), zoom = width / edges.width;
      const at = [(event.clientX - edges.left) * zoom, (event.clientY - edges.top) * zoom];
      return nearestPoint(points, at, view.passes);
    },
  };
}

function nearestPoint(points, [x, y], passes) {
  let [found, least] = [null, REACH];
  points.forEach((point, index) => {
    if (!point || passes[index] === false) return;
    const distance = Math.hypot(point[0] - x, point[1] - y);
    if (distance < least) [found, least] = [index, distance];
  });
  return found;
}

function drawBounds({ chart, box, x, y }, view) {
  const bound = (d, at) => chart.append(svg("path", { class: "bound", d }), svg("text", at, "limit"));
  for (const at of view.across.limits.map(x)) {
    if (box.left <= at && at <= box.right) {
      bound(`M${at} ${box.top}V${box.bottom}`, { x: at - 30, y: box.bottom - 6 });
    }
  }
  for (const at of view.up.limits.map(y)) {
    if (box.top <= at && at <= box.bottom) {
      bound(`M${box.left} ${at}H${box.right}`, { x: box.right - 28, y: at - 5 });
    }
  }
}

function drawDots(chart, points, view) {
  const shade = view.shade && shading(view.shade);
  const paths = new Map([["#d5dae0", ""], ...[...SHADES, "#0072b2"].map((colour) => [colour, ""])]);
  points.slice(0, frontSize).forEach((point, index) => {
    if (!point) return;
    const colour = !view.passes[index] ? "#d5dae0" : shade ? shade(index) : "#0072b2";
    paths.set(colour, `${paths.get(colour)}M${point[0].toFixed(1)} ${point[1].toFixed(1)}h0`);
  });
  const size = frontSize < 80 ? 8 : frontSize < 800 ? 5.5 : 3.5;
  for (const [stroke, d] of paths) {
    if (d) chart.append(svg("path", { class: "dots", d, stroke, "stroke-width": size }));
  }
  if (!shade) fill("shades");
}

// The colour of each design by one metric; and the legend.
function shading(metric) {
  const values = metric.values.slice(0, frontSize);
  const { at } = makeScale(values, kindOf(metric));
  const places = values.map((value) => (value === null ? 1 : at(value))), [low, high] = extent(places);
  const swatches = SHADES.map((colour) => html("i", { class: "swatch", style: `background:${colour}` }));
  const [first, last] = [low, high].map((end) => metric.texts[places.indexOf(end)]);
  fill("shades", html("b", {}, metric.name), html("span", {}, `${first} `, swatches, ` ${last}`));
  return (index) => {
    const share = (places[index] - low) / (high - low || 1);
    return SHADES[Math.min(Math.floor(share * SHADES.length), SHADES.length - 1)];
  };
}

function drawMarks({ chart, box }, points) {
  const taken = [];
  for (const { key, title, index } of data.marks) {
    if (!points[index] || key === "rival") continue;
    const [x, y] = points[index], width = 7.5 * title.length;
    const left = x - 14 - width > box.left ? x - 14 - width : x + 14;
    let line = left < x ? Math.max(y - 8, 12) : Math.min(y + 16, box.bottom - 4);
    const away = line > box.bottom - 45 ? -14 : 14;
    const clashes = ([at, size, height]) => Math.abs(height - line) < 14 && at < left + width && left < at + size;
    while (taken.some(clashes)) line += away;
    taken.push([left, width, line]);
    const anchor = left < x ? { x: x - 14, "text-anchor": "end" } : { x: left };
    const d = `M${x} ${y}${MARKERS[key] ?? MARKERS.other}`;
    chart.append(
      svg("path", { class: "halo", d }),
      svg("path", { class: `marker ${key}`, d }),
      svg("text", { class: `label ${key}`, y: line, ...anchor }, title),
    );
  }
}
