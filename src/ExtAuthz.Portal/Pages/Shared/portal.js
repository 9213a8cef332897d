// Conveniences only: every page works without them.
for (const button of document.querySelectorAll("[data-copy]")) {
  const label = button.firstElementChild;
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", async () => {
    const copying = navigator.clipboard.writeText(button.previousElementSibling.textContent);
    label.textContent = await copying.then(() => "Copied", () => "Not copied");
    setTimeout(() => (label.textContent = "Copy"), 2000);
  });
}

for (const filter of document.querySelectorAll("[data-filter]")) {
  filter.hidden = false;
  filter.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  filter.addEventListener("input", () => {
    const wanted = filter.value.trim().toLowerCase();
    for (const row of document.querySelectorAll(".routes > li")) {
      row.hidden = !row.textContent.toLowerCase().includes(wanted) && !row.querySelector(":checked");
    }
  });
}
