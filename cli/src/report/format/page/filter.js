const form = document.querySelector("form");
const findings = [...document.querySelectorAll("article")].map((article) => {
  const parts = [...article.querySelectorAll(":scope > :not(.fix)")];
  return { article, text: parts.map((part) => part.textContent).join("\n").toLowerCase() };
});

function filter() {
  const chosen = new FormData(form);
  const words = chosen.get("text").toLowerCase().split(/\s+/);
  const facets = ["check", "file"].filter((field) => chosen.has(field));
  let shown = 0;
  for (const { article, text } of findings) {
    const matches =
      facets.every((field) => chosen.getAll(field).includes(article.dataset[field])) &&
      words.every((word) => text.includes(word));
    article.hidden = !matches;
    shown += matches;
  }
  document.getElementById("shown").textContent = `Showing ${shown} of ${findings.length}`;
}

form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());
// The fields still have their values while this event is delivered.
form.addEventListener("reset", () => setTimeout(filter));
filter();
