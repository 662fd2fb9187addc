// The review's data, and the means to build elements. Users' text only ever becomes text nodes.
const data = JSON.parse(document.getElementById("data").textContent);
const frontSize = data.numbers.length; // marked designs off the front come after these
const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children.flat()) element.append(child);
  return element;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function fill(id, ...children) {
  byId(id).replaceChildren();
  filled(byId(id), {}, children);
}

const counted = (count) => count.toLocaleString("en");
const amount = (value) => String(Number(value.toPrecision(Math.abs(value) < 1e7 ? 7 : 10)));
const marksOf = (index) => data.marks.filter((mark) => mark.index === index);
const optionOf = (block, index) => block.options[block.picks[index]];

function titleOf(index) {
  const titles = marksOf(index).map((mark) => mark.title).join(", ");
  if (index >= frontSize) return titles;
  return `Design ${data.numbers[index]}` + (titles ? ` (${titles})` : "");
}

// Draws now, and again when the element's width changes or the page is printed.
function keepDrawn(element, draw, printWidth) {
  let width = element.clientWidth;
  draw(width);
  addEventListener("resize", () => {
    if (element.clientWidth !== width) draw((width = element.clientWidth));
  });
  addEventListener("beforeprint", () => draw(printWidth));
  addEventListener("afterprint", () => draw(width));
}
