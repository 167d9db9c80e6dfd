// Runs the site's scripts in a shared file. Each gets a `document` that is only its own page.
"use strict";
(() => {
  const started = new Set();
  const byId = (id) => `[data-id="${CSS.escape(id)}"]`;
  const renamed = (selector) => selector.replace(/"[^"]*"|'[^']*'|#([\w-]+)/g, (all, id) => (id ? byId(id) : all));

  function documentOf(page) {
    const own = {
      querySelector: (selector) => page.querySelector(renamed(selector)),
      querySelectorAll: (selector) => page.querySelectorAll(renamed(selector)),
      getElementById: (id) => page.querySelector(byId(id)),
      addEventListener: (type, ...rest) => (type === "DOMContentLoaded" ? queueMicrotask(rest[0]) : document.addEventListener(type, ...rest)),
    };
    const bound = (value) => (typeof value === "function" ? value.bind(document) : value);
    return new Proxy(document, { get: (_, key) => own[key] ?? bound(document[key]), set: (_, key, value) => Reflect.set(document, key, value) });
  }

  // The file holds each picture and table once, so a further link to one only points to it.
  function makeDownloads(page) {
    for (const link of page.querySelectorAll("a[data-saves]")) {
      const holder = document.getElementById(link.getAttribute("href").slice(1));
      if (holder) Object.assign(link, { href: holder.src ?? holder.href, download: link.dataset.saves, hidden: false });
    }
  }

  // A page starts when it is first shown, since a chart needs its width.
  function show() {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    const page = target?.closest(".shared-page") ?? document.querySelector(".shared-page");
    document.title = page.dataset.title;
    if (started.has(page)) return dispatchEvent(new Event("resize"));
    started.add(page);
    makeDownloads(page);
    for (const number of JSON.parse(page.dataset.scripts)) {
      try {
        pageScripts[number](documentOf(page));
      } catch (error) {
        reportError(error);
      }
    }
    target?.scrollIntoView();
  }

  // Until the file has loaded, no element is the :target, and only the first page shows.
  addEventListener("load", show);
  addEventListener("hashchange", show);
})();
