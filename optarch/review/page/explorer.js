// What the reader can do: pick a design, compare two, tighten the limits, and change the axes.
const state = {
  picked: data.marks[0].index,
  compared: data.marks.find((mark) => mark.key === "today")?.index ?? data.marks[0].index,
  inFull: false,
  drawn: null,
};
const view = {
  across: data.metrics[data.axes[0]],
  up: data.metrics[data.axes[1]],
  shade: data.metrics[data.axes[2]],
  passes: data.numbers.map(() => true),
};
const stepRows = [...document.querySelectorAll("#steps tr[data-number]")];

function button(action, attributes, ...children) {
  const made = html("button", { type: "button", ...attributes }, ...children);
  made.addEventListener("click", action);
  return made;
}

const markButtons = data.marks.map(({ key, title, index }) =>
  button(() => pick(index), {}, html("i", { class: `mark ${key}` }), title),
);
const pinButton = button(() => pick((state.compared = state.picked)), { id: "pin" });

function pick(index) {
  state.picked = index;
  showDesign(index, state.compared, state.inFull);
  state.drawn?.ring("picked", index);
  markButtons.forEach((each, at) => each.setAttribute("aria-pressed", data.marks[at].index === index));
  pinButton.disabled = state.compared === index;
  pinButton.textContent = pinButton.disabled ? "Pick another design to compare" : "Compare others with this one";
  for (const row of stepRows) {
    row.classList.toggle("chosen", Number(row.dataset.number) === data.numbers[index]);
  }
}

function redraw(width = byId("chart").clientWidth) {
  state.drawn = drawFront(width, view);
  state.drawn.ring("picked", state.picked);
}

function point(event) {
  const index = event.type === "pointerleave" ? null : state.drawn.nearest(event), tip = byId("tip");
  state.drawn.ring("pointed", index);
  tip.hidden = index === null;
  if (tip.hidden) return;
  const line = (name, text) => html("div", {}, html("span", { class: "quiet" }, `${name} `), text);
  const more = data.blocks.length - 6;
  fill(
    "tip",
    html("b", {}, titleOf(index)),
    data.metrics.map((metric) => line(metric.name, html("b", {}, metric.texts[index]))),
    data.blocks.slice(0, 6).map((block) => line(block.name, optionOf(block, index).words.slice(0, 160))),
    more > 0 ? line(`and ${counted(more)} more`, "") : [],
  );
  const edges = byId("chart").getBoundingClientRect(), x = event.clientX - edges.left;
  tip.style.left = "0";
  const beside = x + 16 + tip.offsetWidth > edges.width ? x - 16 - tip.offsetWidth : x + 16;
  Object.assign(tip.style, { left: `${Math.max(0, beside)}px`, top: `${event.clientY - edges.top + 16}px` });
}

function stepByKey(event) {
  const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!way) return;
  event.preventDefault();
  const { values, nines } = view.across;
  const order = [...view.passes.keys()].filter((index) => view.passes[index]);
  order.sort((a, b) => (nines ? -1 : 1) * (values[a] - values[b]));
  const at = order.indexOf(state.picked), next = at < 0 ? order[0] : order[at + way];
  if (next !== undefined) pick(next);
}

// A slider stops at each value on the front, and reads from left to right as the axes do.
function makeSlider(metric) {
  const values = metric.values.map((value) => value ?? Number.MAX_VALUE); // null is endless
  const firsts = new Map(values.slice(0, frontSize).map((value, index) => [value, index]));
  const stops = [...firsts.keys()].sort((a, b) => (metric.nines ? b - a : a - b));
  const atMost = metric.sign > 0 !== metric.nines, loosest = atMost ? stops.length - 1 : 0;
  const input = html("input", { type: "range", min: 0, max: stops.length - 1, value: loosest });
  const words = html("span");
  return {
    label: html("label", {}, words, input),
    useful: stops.length > 1,
    reset: () => (input.value = loosest),
    admits: (index, limit) => metric.sign * values[index] <= metric.sign * limit,
    limit() {
      const limit = stops[input.value];
      words.textContent = `${metric.name} ${atMost ? "≤" : "≥"} ${metric.texts[firsts.get(limit)]}`;
      input.setAttribute("aria-valuetext", words.textContent);
      return limit;
    },
  };
}

function filter(sliders) {
  const limits = sliders.map((slider) => slider.limit());
  view.passes = data.numbers.map((_, index) => sliders.every((s, at) => s.admits(index, limits[at])));
  const count = view.passes.filter(Boolean).length;
  fill("within", html("b", {}, counted(count)), ` of ${counted(frontSize)} designs pass.`);
  byId("show-best").disabled = !count;
}

function makeChooser(title, key) {
  const offers = key === "shade" ? [undefined, ...data.metrics] : data.metrics;
  const select = html("select", {}, offers.map((metric) => html("option", {}, metric?.name ?? "none")));
  select.selectedIndex = offers.indexOf(view[key]);
  select.addEventListener("change", () => {
    view[key] = offers[select.selectedIndex];
    redraw();
  });
  return html("label", {}, title, select);
}

function startChart(chart) {
  const sliders = data.metrics.map(makeSlider).filter((slider) => slider.useful);
  const refilter = () => {
    filter(sliders);
    redraw();
  };
  fill("sliders", sliders.map((slider) => slider.label));
  if (data.metrics.length > 2) {
    fill("axes", makeChooser("across", "across"), makeChooser("up", "up"), makeChooser("colour", "shade"));
  }
  byId("sliders").addEventListener("input", refilter);
  byId("reset").addEventListener("click", () => {
    for (const slider of sliders) slider.reset();
    refilter();
  });
  // The front is sorted by the objectives, best first.
  byId("show-best").addEventListener("click", () => pick(view.passes.indexOf(true)));
  chart.addEventListener("pointermove", point);
  chart.addEventListener("pointerleave", point);
  chart.addEventListener("keydown", stepByKey);
  chart.addEventListener("click", (event) => pick(state.drawn.nearest(event) ?? state.picked));
  filter(sliders);
  keepDrawn(chart, redraw, 800);
}

if (byId("chart")) startChart(byId("chart"));
if (data.metrics[0].values.length > 1) fill("marks", markButtons, pinButton);
for (const row of stepRows) {
  const index = data.numbers.indexOf(Number(row.dataset.number));
  row.querySelector("a").addEventListener("click", () => pick(index));
}
byId("more").lastChild.addEventListener("click", () => {
  state.inFull = true;
  pick(state.picked);
});
pick(state.picked);
const chosenStep = document.querySelector("#steps .chosen");
if (chosenStep) chosenStep.closest(".scroll").scrollTop = chosenStep.offsetTop - 200;
