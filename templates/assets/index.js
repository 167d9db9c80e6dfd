// Search, filters and sorting of the index, kept in the address.
"use strict";
document.documentElement.classList.add("scripted");

addEventListener("DOMContentLoaded", () => {
  const form = document.querySelector(".finder");
  const table = document.querySelector(".series-list");
  if (!form || !table?.tBodies.length) return;
  const status = document.querySelector(".found [role=status]");
  const more = document.querySelector(".more");
  const fields = [...form.elements];
  const rows = [...table.querySelectorAll("tbody tr")];
  // Only one batch is laid out at a time, which keeps a list of thousands quick.
  const [body, tail] = table.tBodies;
  const batch = body.rows.length;
  let found = rows;
  let limit = batch;

  const plain = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
  const once = (compute) => {
    const known = new Map();
    return (row) => known.get(row) ?? known.set(row, compute(row)).get(row);
  };
  const words = once((row) => plain(`${row.dataset.id} ${row.cells[0].textContent} ${row.cells[1].textContent}`));
  const key = once((row) => {
    const { group, percent, amount } = row.dataset;
    // Amounts cannot be ranked against percentages, so they follow them.
    const kind = percent ? 0 : amount ? 1 : 2;
    return { title: row.querySelector("a").textContent, group, kind, change: Number(percent ?? amount ?? 0) };
  });
  const { compare } = new Intl.Collator("en", { numeric: true });
  const orders = {
    title: (a, b) => compare(a.title, b.title),
    group: (a, b) => !a.group - !b.group || compare(a.group, b.group) || compare(a.title, b.title),
    rise: (a, b) => a.kind - b.kind || b.change - a.change,
    fall: (a, b) => a.kind - b.kind || a.change - b.change,
  };

  function show(count = limit) {
    const number = (value) => value.toLocaleString("en");
    const shown = document.createDocumentFragment();
    for (const row of found.slice(0, count)) shown.append(row);
    body.replaceChildren(shown);
    more.hidden = found.length <= count;
    table.hidden = !found.length;
    const share = found.length < rows.length ? `${number(found.length)} of ` : "";
    const order = form.elements.sort.value ? "" : ", those that need attention first";
    const part = more.hidden ? "" : `; the first ${number(count)} are shown`;
    status.textContent = found.length ? `${share}${number(rows.length)} series${order}${part}` : "No series matches";
  }

  function find() {
    const { q, group, grade, sort } = Object.fromEntries(new FormData(form));
    const wanted = plain(q).split(/\s+/).filter(Boolean);
    found = rows.filter((row) =>
      (!group || row.dataset.group === group) &&
      (!grade || row.dataset.grade === grade) &&
      wanted.every((word) => words(row).includes(word)));
    if (sort) found.sort((a, b) => orders[sort](key(a), key(b)));
    limit = batch;
    show();
  }

  function readAddress() {
    const asked = new URLSearchParams(location.search);
    for (const field of fields) {
      field.value = asked.get(field.name) ?? "";
      if (field.selectedIndex < 0) field.value = "";
    }
    find();
  }

  form.addEventListener("input", () => {
    find();
    const address = new URL(location.href);
    address.search = new URLSearchParams(fields.filter((f) => f.value).map((f) => [f.name, f.value]));
    history.replaceState(null, "", address);
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  more.addEventListener("click", (event) => {
    if (!event.target.closest("button")) return;
    const next = found[limit];
    limit *= 2;
    show();
    next.querySelector("a").focus();
  });
  addEventListener("beforeprint", () => show(Infinity));
  addEventListener("afterprint", () => show());
  tail?.remove();
  readAddress();
});
