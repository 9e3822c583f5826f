// The table of securities: search, sort, and the chart of the one that is chosen.
const table = document.getElementById("securities");
if (table) {
  const past = JSON.parse(document.getElementById("past").textContent);
  const rows = [...table.tBodies[0].rows];

  const choose = (row) => {
    rows.forEach((other) => other.classList.toggle("chosen", other === row));
    const history = past.histories[row.dataset.cusip];
    const first = history.prices.findIndex((price) => price !== null);
    const level = history.yields ? ["yields", "Yield, %"] : ["prices", "Price"];
    const traces = [[...level, "y"], ["richness", "Rich to swaps, bp", "y2"], ["cheapness", "Cheap to curve, bp", "y3"]]
      .filter(([key]) => history[key])
      .map(([key, name, yaxis]) => ({x: past.days.slice(first), y: history[key].slice(first), name, yaxis, mode: "lines+markers", marker: {size: 2}, line: {width: 1.5}}));
    const layout = {...past.layout, showlegend: false, hovermode: "x", xaxis: {anchor: "free", position: 0}};
    traces.forEach(({name, yaxis}, place) => {
      const domain = [1 - (place + 1) / traces.length, 0.96 - place / traces.length];
      layout[yaxis.replace("y", "yaxis")] = {title: {text: name}, domain, zerolinecolor: "#999"};
    });
    document.getElementById("security-name").textContent = `${row.cells[0].textContent.trim()}, ${row.dataset.cusip}`;
    Plotly.react("security", traces, layout, options);
  };
  rows.forEach((row) => row.addEventListener("click", () => {
    choose(row);
    document.getElementById("security").scrollIntoView({block: "nearest"});
  }));
  choose(rows.find((row) => titlesOf(row).includes("10y")) ?? rows[0]);

  document.getElementById("search").addEventListener("input", ({target}) => {
    const fits = named(target.value, rows);
    rows.forEach((row) => { row.hidden = !fits.includes(row); });
  });

  const headings = [...table.tHead.rows[0].cells];
  headings.forEach((heading, column) => heading.addEventListener("click", () => {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const key = (row) => row.cells[column].dataset.order;
    const compare = heading.classList.contains("number") ? (a, b) => a - b : (a, b) => a.localeCompare(b);
    // Unknown values come last, whichever way it is sorted.
    rows.sort((a, b) => !key(a) - !key(b) || sign * compare(key(a), key(b)));
    table.tBodies[0].append(...rows);
  }));
}
