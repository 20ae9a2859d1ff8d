const menu = document.querySelector("select");
for (const choice of ["hits", "programs", "first", "last"]) {
  menu.value = choice;
  menu.dispatchEvent(new Event("input", { bubbles: true }));
  note(choice);
}
box("/bin/two").click();
note("of /bin/two");
shown.push(`facts: ${document.querySelector("article ul + ul").textContent}`);
