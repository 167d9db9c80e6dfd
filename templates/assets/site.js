// Conveniences for every page. Each page is complete without them.
"use strict";
(() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const bar = document.querySelector(".tab-bar");
  const contents = document.querySelector(".contents details");
  const phone = matchMedia("(max-width: 46rem)");

  function copyableLinks() {
    const news = Object.assign(document.createElement("p"), { className: "unseen" });
    news.setAttribute("role", "status");
    document.querySelector("main").append(news);
    for (const link of all("a.permalink")) {
      link.textContent = "Copy link";
      link.addEventListener("click", async (event) => {
        if (event.ctrlKey || event.metaKey || event.shiftKey) return;
        event.preventDefault();
        history.replaceState(null, "", link.href);
        // There is no clipboard over plain HTTP, or where the reader refuses it.
        const copied = await navigator.clipboard?.writeText(link.href).then(() => true, () => false);
        news.textContent = link.textContent = copied ? "Copied" : "Copy it from the address bar";
        setTimeout(() => ([link.textContent, news.textContent] = ["Copy link", ""]), 3000);
      });
    }
  }

  // On a phone a wide figure slides within its frame. A tap shows it whole.
  function fitters() {
    for (const plot of all("figure:not([data-chart]) .plot")) {
      if (plot.querySelector("source") || !(plot.querySelector("img")?.getAttribute("width") >= 500)) continue;
      const button = Object.assign(document.createElement("button"), { className: "enlarge", type: "button" });
      const set = (fitted) => {
        plot.classList.toggle("fitted", fitted);
        button.textContent = fitted ? "Enlarge" : "Fit to screen";
        plot.tabIndex = phone.matches && !fitted ? 0 : -1;
      };
      const toggle = () => phone.matches && set(!plot.classList.contains("fitted"));
      set(false);
      phone.addEventListener("change", () => set(false));
      button.addEventListener("click", toggle);
      plot.addEventListener("click", toggle);
      plot.closest("figure").querySelector(".tools").prepend(button);
    }
  }

  // The figure or section that is being read: the linked one, while it is still near the top.
  function placeAmong(places) {
    const top = bar?.getBoundingClientRect().bottom ?? 0;
    const line = top + (innerHeight - top) / 3;
    const linked = places.findIndex((place) => `#${place.id}` === location.hash);
    const at = places[linked]?.getBoundingClientRect().top;
    const atEnd = scrollY + innerHeight >= document.documentElement.scrollHeight - 1;
    if (at >= top - 1 && at < (atEnd ? innerHeight : line)) return linked;
    return places.findLastIndex((place) => place.getBoundingClientRect().top < line);
  }

  function followReader() {
    const places = all("article section[id], article figure[id]");
    const switches = all("[data-anchors]").map((link) =>
      ({ link, page: link.getAttribute("href"), anchors: new Set(link.dataset.anchors.split(" ")) }));
    const entries = new Map(all("a", contents).map((link) => [link.hash.slice(1), link]));
    const panel = contents.parentElement;
    let current;
    function update() {
      const passed = places.slice(0, placeAmong(places) + 1).map((place) => place.id).reverse();
      for (const { link, page, anchors } of switches) {
        // A book that lacks this figure opens at the nearest one before it.
        const anchor = passed.find((id) => anchors.has(id));
        link.setAttribute("href", anchor ? `${page}#${anchor}` : page);
      }
      const entry = entries.get(passed[0]);
      if (entry === current) return;
      current?.removeAttribute("aria-current");
      (current = entry)?.setAttribute("aria-current", "location");
      if (entry && !panel.matches(":hover")) panel.scrollTop = entry.offsetTop - panel.clientHeight / 2;
    }
    for (const type of ["scroll", "hashchange", "load"]) addEventListener(type, update, { passive: true });
    for (const type of ["pointerdown", "focusin"]) bar?.addEventListener(type, update);
    update();
  }

  function wholeInPrint() {
    let closed = [];
    // Leave lazy figures alone: Chromium waits for those, but not for ones that a script sets going.
    addEventListener("beforeprint", () => {
      closed = all("article details:not([open])");
      closed.forEach((each) => (each.open = true));
    });
    addEventListener("afterprint", () => closed.forEach((each) => (each.open = false)));
  }

  if (contents) {
    const narrow = matchMedia("(max-width: 62rem)");
    (narrow.onchange = () => (contents.open = !narrow.matches))();
    contents.classList.add("folding");
    followReader();
  }
  const tab = bar?.querySelector("[aria-current]");
  if (tab) tab.parentElement.scrollLeft = tab.offsetLeft - (innerWidth - tab.offsetWidth) / 2;
  copyableLinks();
  fitters();
  wholeInPrint();
})();
