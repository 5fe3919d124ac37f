// Formats percentages and times, and builds elements whose text is never parsed as HTML.
// Distances arrive already formatted.

// percent never rounds a positive gap down to 0.
function percent(x) {
  return x == null ? "" : (100 * (x > 0 ? Math.max(x, 1e-4) : x)).toFixed(2);
}

function seconds(x) {
  return x == null ? "" : x.toFixed(x < 1 ? 3 : 2);
}

// markClaim marks a figure that rests on an outside solver's own bound.
function markClaim(text, solve) {
  return text && solve.claimed ? `${text}†` : text;
}

function statusIsClaimed(solve) {
  return solve.claimed && ["Optimal", "GapLimit"].includes(solve.status);
}

function fill(node, attributes, children) {
  for (const [name, text] of Object.entries(attributes)) node.setAttribute(name, text);
  node.append(...children.filter((child) => child != null));
  return node;
}

function element(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function shape(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function byId(id) {
  return document.getElementById(id);
}
