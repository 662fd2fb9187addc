// One design in full: its block diagram, its parts list, and how it compares with another.
const FEW_BLOCKS = 24; // shown of a long system until the reader asks for all

// A weak spot is marked where a label is the next step of its path. `spots` holds what is left of each.
function drawOutline([label, note, members, parallel], spots = []) {
  const onward = spots.filter(([path]) => path[0] === label).map(([path, ...rest]) => [path.slice(1), ...rest]);
  const [, share, words] = onward.find(([path]) => !path.length) ?? [];
  const marked = (kind) => (share ? { class: `${kind} weak`, style: `--heat:${share}`, "data-share": words } : { class: kind });
  if (!members) return html("div", marked("box"), label, html("small", {}, note));
  const drawn = members.map((member) => drawOutline(member, onward.length ? onward : spots));
  const body = parallel && drawn.length > 1
    ? html("div", { class: "parallel" }, drawn.map((each) => html("div", { class: "branch" }, each)))
    : html("div", { class: "series" }, drawn);
  if (!label && !note) return body;
  const parts = [html("b", {}, label), html("div", { class: "series" }, body), html("small", {}, note)];
  return html("div", marked(label ? "frame" : "frame bare"), parts);
}

// A block's own note goes under its name's frame, which saves a frame.
function drawBlock(name, outline, spots) {
  const [label, note, members, parallel] = outline, own = spots.filter(([path]) => path[0] === name);
  return drawOutline(members && !label ? [name, note, members, parallel] : [name, "", [outline]], own);
}

// The structure of a problem that is not in series, with one design's words in its boxes.
function drawWhole(index, spots) {
  const words = new Map(data.blocks.map((block) => [block.name, optionOf(block, index).words]));
  const told = ([label, note, members, parallel]) =>
    members ? [label, note, members.map(told), parallel] : [label, words.get(label) ?? note];
  const whole = told(data.whole), [label, , members, parallel] = whole;
  // Blocks in series stand apart, so that a long row can wrap.
  return (members && !parallel && label !== "not" ? members : [whole]).map((each) => html("div", {}, drawOutline(each, spots)));
}

function tableRow(tag, cells, firstNumber = Infinity) {
  const cell = (text, at) => html(tag, at >= firstNumber ? { class: "number" } : {}, text);
  return html("tr", {}, cells.map(cell));
}

function showParts(index, blocks) {
  if (!blocks.length) return fill("parts");
  const rows = blocks.flatMap((block) =>
    optionOf(block, index).parts.map(([name, ...figures], line) =>
      tableRow("td", [line ? "" : html("b", {}, block.name), name, ...figures.map(amount)], 2),
    ),
  );
  const totals = data.resources.map((name) => data.metrics.find((m) => m.name === name).texts[index]);
  fill(
    "parts",
    html("caption", {}, "Parts list"),
    html("thead", {}, tableRow("th", ["block", "part", "count", ...data.resources], 2)),
    html("tbody", {}, rows, tableRow("th", ["whole design", "", "", ...totals], 2)),
  );
}

function difference(metric, index, other) {
  const [now, was] = [metric.values[index], metric.values[other]];
  if (now === null || was === null || Math.abs(now - was) <= 1e-9 * Math.abs(was)) return "";
  if (!metric.probability) return (now > was ? "+" : "−") + amount(Math.abs(now - was));
  const way = now > was ? "higher" : "lower", ratio = Math.max(now / was, was / now);
  if (ratio === Infinity) return `${metric.side} ${way}`;
  const size = ratio < 2 ? 100 * Math.abs(now / was - 1) : ratio;
  return `${metric.side} ${plainLabel(Number(size.toPrecision(3)))}${ratio < 2 ? "%" : "×"} ${way}`;
}

function showComparison(index, other, changed) {
  if (other === null || other === index) return fill("comparison");
  const row = (name, ...cells) =>
    html("tr", {}, html("th", { scope: "row" }, name), cells.map((cell) => html("td", {}, cell)));
  const figures = data.metrics.map((metric) => {
    const change = html("div", { class: "quiet" }, difference(metric, index, other));
    return row(metric.name, metric.texts[other], [metric.texts[index], change]);
  });
  const blocks = changed.map((block) =>
    row(block.name, optionOf(block, other).words, optionOf(block, index).words),
  );
  fill(
    "comparison",
    html("caption", {}, "Compared ", html("span", { class: "quiet" }, data.whole ? "" : "(blocks that differ have a dashed frame)")),
    html("thead", {}, tableRow("th", ["", titleOf(other), titleOf(index)])),
    html("tbody", {}, figures, blocks),
  );
}

function showDesign(index, other, inFull) {
  const most = inFull ? Infinity : FEW_BLOCKS, blocks = data.blocks.slice(0, most);
  const differs = (block) => other !== null && block.picks[index] !== block.picks[other];
  const fault = marksOf(index)[0]?.fault;
  fill("design-title", data.metrics[0].values.length > 1 ? titleOf(index) : "The design");
  fill(
    "design-figures",
    data.metrics.flatMap((m, at) => [`${at ? " · " : ""}${m.name} `, html("b", {}, m.texts[index])]),
    fault ? html("b", { class: "bad" }, ` · it ${fault}`) : [],
  );
  const spots = index === data.marks[0].index ? data.weak : [];
  fill("diagram", data.whole ? drawWhole(index, spots) : blocks.map((block) => {
    const drawn = drawBlock(block.name, optionOf(block, index).outline, spots);
    return html("div", differs(block) ? { class: "differs" } : {}, drawn);
  }));
  byId("weak-legend").hidden = !byId("diagram").querySelector(".weak");
  showParts(index, blocks);
  showComparison(index, other, data.blocks.filter(differs).slice(0, most));
  byId("more").hidden = blocks.length === data.blocks.length;
  byId("more").firstChild.textContent =
    `${data.whole ? "The lists have" : "These are"} the first ${blocks.length} of ${counted(data.blocks.length)} blocks.`;
}
