// A click on a heading sorts up, a second sorts down, and a third restores the first order.
const collator = new Intl.Collator("en", { numeric: true });

function compareCells(a, b, isFigure, sign) {
  if (!isFigure) return sign * collator.compare(a, b);
  const [x, y] = [a, b].map((text) => parseFloat(text.replace("<", "")));
  // What is missing comes last in either direction.
  if (Number.isNaN(x) || Number.isNaN(y)) return Number.isNaN(x) - Number.isNaN(y);
  return sign * (x - y);
}

for (const table of document.querySelectorAll("table")) {
  const body = table.tBodies[0];
  const firstOrder = [...body.rows];
  const headings = [...table.tHead.lastElementChild.cells];
  headings.forEach((heading, column) => {
    heading.addEventListener("click", () => {
      const turns = [null, "ascending", "descending", null];
      const direction = turns[turns.indexOf(heading.getAttribute("aria-sort")) + 1];
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      const rows = [...firstOrder];
      if (direction) {
        heading.setAttribute("aria-sort", direction);
        const isFigure = heading.classList.contains("figure");
        const sign = direction === "ascending" ? 1 : -1;
        const text = (row) => row.cells[column].textContent;
        rows.sort((a, b) => compareCells(text(a), text(b), isFigure, sign));
      }
      body.append(...rows);
    });
  });
}
