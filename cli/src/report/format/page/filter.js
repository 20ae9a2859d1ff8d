const form = document.querySelector("form");
const findings = [...document.querySelectorAll("article")].map((article) => {
  const parts = [...article.querySelectorAll(":scope > :not(.fix)")];
  return { article, text: parts.map((part) => part.textContent).join("\n").toLowerCase() };
});

// Each gives what a finding is sorted by, the greatest first.
const orders = {
  place: () => 0,
  hits: ({ hits }) => Number(hits),
  programs: ({ program }) => (program ? program.split(" ").length : 0),
  first: ({ first }) => first,
  last: ({ last }) => last,
};
let order = "place";

function sort(chosen) {
  if (chosen === order) return;
  order = chosen;
  const key = ({ article }) => orders[order](article.dataset);
  const sorted = [...findings].sort((a, b) => (key(a) < key(b)) - (key(a) > key(b)));
  for (const { article } of sorted) article.parentNode.append(article);
}

function filter() {
  const chosen = new FormData(form);
  const words = chosen.get("text").toLowerCase().split(/\s+/);
  const facets = ["check", "file", "program"].filter((field) => chosen.has(field));
  sort(chosen.get("order"));
  let shown = 0;
  for (const { article, text } of findings) {
    const isChosen = (field) =>
      article.dataset[field].split(" ").some((value) => chosen.getAll(field).includes(value));
    const matches = facets.every(isChosen) && words.every((word) => text.includes(word));
    article.hidden = !matches;
    shown += matches;
  }
  document.getElementById("shown").textContent = `Showing ${shown} of ${findings.length}`;
}

form.addEventListener("input", filter);
form.addEventListener("change", filter);
form.addEventListener("submit", (event) => event.preventDefault());
// The fields still have their values while this event is delivered.
form.addEventListener("reset", () => setTimeout(filter));
filter();
