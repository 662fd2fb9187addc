// Scales and axes. A probability comes as its failure side and is drawn in nines.
function roundSteps(low, high, most) {
  const rough = (high - low) / most, power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((each) => each * power).find((each) => each >= rough);
  const ticks = [];
  for (let k = Math.ceil(low / step); k * step <= high && ticks.length <= most; k++) {
    ticks.push(Number((k * step).toPrecision(12)));
  }
  return ticks;
}

// Decades; 1, 2, 5 over a short range; even steps over less than that.
function logTicks(low, high, most) {
  const first = Math.floor(Math.log10(low)), last = Math.ceil(Math.log10(high));
  const stride = Math.max(1, Math.ceil((last - first - 1) / most));
  for (const digits of [[1], [1, 2, 5]]) {
    const ticks = [];
    for (let power = first; power <= last; power++) {
      if (power % stride === 0) ticks.push(...digits.map((digit) => Number(`${digit}e${power}`)));
    }
    const inside = ticks.filter((tick) => low <= tick && tick <= high);
    if (inside.length >= (stride > 1 || last - first > 3 ? 1 : 3)) return inside;
  }
  return roundSteps(low, high, Math.min(most, 5));
}

function ninesLabel(down, least) {
  if (down >= 1) return down === 1 ? "0" : "";
  const [digits, power] = down.toExponential().split("e");
  const places = Math.max(0, digits.length - 2) - Number(power);
  return least < 1e-9 || places > 14 ? `1 − ${down.toExponential()}` : (1 - down).toFixed(places);
}

function plainLabel(value) {
  const size = Math.abs(value);
  if (size >= 1e9 || (size && size < 1e-4)) return value.toExponential().replace("+", "");
  return value.toLocaleString("en", { maximumSignificantDigits: 12 });
}

function extent(numbers) {
  let low = Infinity, high = -Infinity;
  for (const number of numbers) [low, high] = [Math.min(low, number), Math.max(high, number)];
  return low <= high ? [low, high] : [0, 0];
}

// `at` places a value from 0 to 1. `kind` is "linear", "log", "nines", or "down" for a failure side.
function makeScale(values, kind) {
  const known = values.filter((value) => value !== null);
  const positive = known.filter((value) => value > 0);
  const never = positive.length ? Math.max(extent(positive)[0] / 10, 1e-320) : 1e-3; // stands for 0
  const sign = kind === "nines" ? -1 : 1;
  const place = kind === "linear" ? (value) => value : (value) => sign * Math.log10(value || never);
  let [low, high] = extent(known.map(place));
  const flat = high - low <= 1e-9 * Math.abs(high);
  const room = flat ? (kind === "linear" && Math.abs(high) / 10) || 0.5 : 0.05 * (high - low);
  [low, high] = [low - room, high + room];
  const at = (value) => (place(value) - low) / (high - low);
  const ticks = (most) => {
    if (kind === "linear") return roundSteps(low, high, most).map((t) => [t, plainLabel(t)]);
    const [least, greatest] = extent([low, high].map((end) => Math.max(10 ** (sign * end), 1e-320)));
    const label = kind !== "nines" ? plainLabel : (tick) => ninesLabel(tick, least);
    const found = positive.length ? logTicks(least, greatest, most) : [];
    if (positive.length === known.length) return found.map((t) => [t, label(t)]);
    return [[0, "never fails"], ...found.filter((t) => t > 3 * never).map((t) => [t, label(t)])];
  };
  return { at, ticks };
}

// An empty chart with its grid, and functions that place values in it.
function makeFrame(width, height, across, up) {
  const upTicks = up.scale.ticks(Math.max(3, Math.floor(height / 55)));
  const widest = (ticks) => 7 * Math.max(3, ...ticks.map(([, label]) => label.length));
  const box = { left: widest(upTicks) + 10, right: width - 14, top: 28, bottom: height - 42 };
  const x = (value) => box.left + across.scale.at(value) * (box.right - box.left);
  const y = (value) => box.bottom - up.scale.at(value) * (box.bottom - box.top);
  const chart = svg("svg", { viewBox: `0 0 ${width} ${height}` });
  for (const [tick, label] of upTicks) {
    chart.append(
      svg("path", { class: "grid", d: `M${box.left} ${y(tick)}H${box.right}` }),
      svg("text", { x: box.left - 6, y: y(tick) + 4, "text-anchor": "end" }, label),
    );
  }
  const most = Math.floor((box.right - box.left) / (widest(across.scale.ticks(6)) + 30));
  for (const [tick, label] of across.scale.ticks(Math.min(Math.max(most, 2), 10))) {
    chart.append(
      svg("path", { class: "grid", d: `M${x(tick)} ${box.top}V${box.bottom}` }),
      svg("text", { x: x(tick), y: box.bottom + 16, "text-anchor": "middle" }, label),
    );
  }
  chart.append(
    svg("text", { class: "title", x: 0, y: 14 }, up.title),
    svg("text", { class: "title", x: box.right, y: height - 6, "text-anchor": "end" }, across.title),
  );
  return { chart, box, x, y };
}
