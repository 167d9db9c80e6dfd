// The overview's form. It writes the text that `sitegen signoff --reply` reads, and sends nothing.
"use strict";
(() => {
  const form = document.querySelector(".reply form");
  if (!form) return;
  const { opening, file, start, end, mail } = form.dataset;
  const fields = form.elements;
  const status = form.querySelector("[role=status]");
  const rows = () => [...form.querySelectorAll(".on-period")];
  const MOST_PERIODS = 50;
  // Mail programs on Windows cut a longer address short, or do not open.
  const LONGEST_MAIL = 2000;

  function periods() {
    const [frequency, found] = [start.includes("Q") ? 4 : 12, []];
    for (let year = +start.slice(0, 4); year <= +end.slice(0, 4); year++) {
      for (let season = 1; season <= frequency; season++) {
        found.push(`${String(year).padStart(4, "0")}-${frequency === 4 ? `Q${season}` : String(season).padStart(2, "0")}`);
      }
    }
    return found.filter((period) => start <= period && period <= end).reverse();
  }

  function addRow() {
    const last = rows().at(-1);
    const row = last.cloneNode(true);
    row.querySelector("input").value = "";
    last.after(row);
    row.querySelector("select").focus();
    fields.more.disabled = rows().length >= MOST_PERIODS;
  }

  // A further line begins with |, so that no words of the reader's can pass for a key.
  const line = (key, value) => `${key}: ${value.replace(/[^\P{Cc}\n]|\p{Cs}/gu, " ").trim().replace(/\n|\u2028|\u2029/g, "\r\n| ")}`;

  function answer() {
    const remarks = rows().map((row) => [`comment on ${row.querySelector("select").value}`, row.querySelector("input").value]);
    const said = [["decision", fields.decision.value], ["comment", fields.comment.value], ...remarks].filter(([, value]) => value.trim());
    const all = [["written", new Date().toISOString()], ["name", fields.reader.value], ...said];
    return said.length ? [...opening.split("\n"), ...all.map((pair) => line(...pair)), "=== end of reply ===", ""].join("\r\n") : "";
  }

  const follow = (link) => Object.assign(document.createElement("a"), link).click();

  function send(asMail) {
    const text = answer();
    if (!text) return "Give a decision or a comment first.";
    const address = mail + encodeURIComponent(text);
    if (asMail && address.length <= LONGEST_MAIL) {
      follow({ href: address });
      return "Send the mail as it is. If none has opened, save your answer as a file.";
    }
    follow({ href: URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" })), download: file });
    return `Your answer is ${asMail ? "too long to open as a mail, and is " : ""}saved as ${file}. Attach it to a mail.`;
  }

  form.querySelector("select").append(...periods().map((period) => new Option(period)));
  fields.more.addEventListener("click", addRow);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    status.textContent = send(event.submitter?.name === "mail");
  });
  form.hidden = false;
  document.querySelector(".reply .by-hand").hidden = true;
})();
