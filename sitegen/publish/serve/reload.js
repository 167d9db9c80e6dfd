// Added to pages by `sitegen serve`, and never written to the site.
(() => {
  const edition = document.currentScript.dataset.edition;
  const banner = document.createElement("pre");
  banner.id = "preview-errors";
  banner.setAttribute("role", "alert");
  banner.style.cssText =
    "position:fixed;inset:auto 0 0;z-index:99;margin:0;padding:1rem;max-height:40vh;" +
    "overflow:auto;white-space:pre-wrap;background:#7a1010;color:#fff;font:14px/1.5 monospace";

  async function ask() {
    try {
      const state = await (await fetch("/.preview/state")).json();
      if (state.edition !== edition) return location.reload();
      const text = state.errors.join("\n");
      if (banner.textContent !== text) banner.textContent = text;
      if (!text) banner.remove();
      else if (!banner.isConnected) document.body.append(banner);
    } catch {
      // The server has stopped, and may come back.
    }
    setTimeout(ask, 500);
  }
  ask();
})();
