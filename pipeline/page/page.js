"use strict";

const collator = new Intl.Collator("en", { numeric: true });

// Numbers sort by their full value, not by what is shown. An empty cell has no key, and goes last either way.
function keyOf(cell) {
  if (cell.classList.contains("text")) return cell.textContent;
  return cell.dataset.value === undefined ? null : Number(cell.dataset.value.replace("inf", "Infinity"));
}

function sortBy(header) {
  const table = header.closest("table");
  const body = table.tBodies[0];
  const direction = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const entries = Array.from(body.rows, (row) => ({ row, key: keyOf(row.cells[header.cellIndex]) }));
  entries.sort((a, b) => {
    if (a.key === null || b.key === null) return (a.key === null) - (b.key === null);
    return direction * (typeof a.key === "string" ? collator.compare(a.key, b.key) : (a.key > b.key) - (a.key < b.key));
  });
  for (const other of header.parentElement.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  table.classList.add("sorted");
  body.replaceChildren();
  for (const { row } of entries) body.append(row);
}

function filterBy(input) {
  const wanted = input.value.toLowerCase();
  for (const row of input.nextElementSibling.querySelector("tbody").rows) {
    const names = Array.from(row.querySelectorAll(".text"), (cell) => cell.textContent.toLowerCase());
    row.hidden = !names.some((name) => name.includes(wanted));
  }
}

document.addEventListener("click", (event) => {
  const header = event.target.closest("th");
  if (header) sortBy(header);
});
document.addEventListener("input", (event) => filterBy(event.target));
