// The overview's main chart, drawn again to fit the screen, with a choice of range and values to read.
"use strict";
(() => {
  const figure = document.querySelector("figure[data-chart]");
  if (!figure) return;
  const data = JSON.parse(figure.dataset.chart);
  const { frequency, curves } = data;
  const count = curves[0].values.length;
  const [original, adjusted] = curves;
  const plot = figure.querySelector(".plot");
  const description = plot.querySelector("img").alt;
  // Readers' comments, each with its place among the periods, or null.
  const comments = JSON.parse(plot.querySelector("[data-comments]")?.dataset.comments ?? "[]");
  // `first` is the first period shown, and `at` the one whose values are read out.
  let first = 0;
  let at = count - 1;
  let scale, cursor;

  function make(parent, name, attributes = {}, text = "") {
    const drawn = name === "svg" || parent instanceof SVGElement;
    const made = drawn ? document.createElementNS("http://www.w3.org/2000/svg", name) : document.createElement(name);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
    made.textContent = text;
    return parent.appendChild(made);
  }

  function number(value, decimals) {
    const digits = Math.min(Math.max(decimals, 0), 20);
    const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
    return value.toLocaleString("en", options).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
  }

  function period(k) {
    const [year, season] = [Math.floor((data.first + k) / frequency), ((data.first + k) % frequency) + 1];
    return `${year}-${frequency === 4 ? `Q${season}` : String(season).padStart(2, "0")}`;
  }

  const stroke = (curve) => ({ stroke: curve.colour, "stroke-width": curve.width + 0.3, "stroke-dasharray": curve.dash.join(" ") || "none" });
  const shown = (values) => values.slice(first).map((value, k) => [first + k, value]).filter(([, value]) => value !== null);
  const points = (pairs) => pairs.map(([k, value]) => `${scale.x(k).toFixed(1)},${scale.y(value).toFixed(1)}`).join(" ");

  function levelAxis() {
    const every = [...curves.map((curve) => curve.values), ...data.bands.flatMap((band) => band.ends)];
    const values = every.flatMap(shown).map(([, value]) => value);
    let [low, high] = [Math.min(...values), Math.max(...values)];
    const spare = high > low ? 0.08 * (high - low) : Math.abs(high) / 10 || 1;
    [low, high] = [low - spare, high + spare];
    const decade = Math.floor(Math.log10((high - low) / 7));
    const step = [1, 2, 5, 10].map((lead) => lead * 10 ** decade).find((size) => (high - low) / size <= 7.001);
    const lowest = Math.ceil(low / step);
    const ticks = Array.from({ length: Math.floor(high / step) - lowest + 1 }, (_, k) => (lowest + k) * step);
    return { low, high, ticks, labels: ticks.map((tick) => number(tick, -Math.floor(Math.log10(step) + 0.01))) };
  }

  function draw() {
    const width = plot.clientWidth;
    if (!width) return;
    const height = Math.round(Math.min(Math.max(0.46 * width, 250), 360));
    const axis = levelAxis();
    const left = 10 + 7 * Math.max(...axis.labels.map((label) => label.length));
    const [right, top, bottom] = [width - 8, 6, height - 22];
    const pitch = (right - left - 4) / (count - 1 - first);
    scale = {
      left, right, top, bottom, pitch,
      x: (k) => left + 4 + pitch * (k - first),
      y: (value) => bottom - ((bottom - top) * (value - axis.low)) / (axis.high - axis.low),
    };
    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    drawEvents();
    axis.ticks.forEach((tick, k) => {
      const y = Math.floor(scale.y(tick)) + 0.5;
      make(svg, "path", { class: "grid", d: `M${left},${y}H${right}` });
      make(svg, "text", { x: left - 6, y: y + 4, "text-anchor": "end" }, axis.labels[k]);
    });
    drawYears();
    drawCurves();
    drawOutliers();
    drawComments();
    cursor = make(svg, "g", { class: "cursor" });
    stage.setAttribute("aria-valuemin", first);
    read(at);
  }

  function drawEvents() {
    for (const [from, to] of data.events.filter(([, last]) => last >= first)) {
      const half = Math.max(scale.pitch / 2, 1.5);
      const [x, end] = [Math.max(scale.x(from) - half, scale.left), Math.min(scale.x(to) + half, scale.right)];
      make(svg, "rect", { class: "event", x, y: scale.top, width: end - x, height: scale.bottom - scale.top });
    }
  }

  function drawYears() {
    const step = [1, 2, 5, 10, 20, 50, 100, 200, 500].find((years) => years * frequency * scale.pitch >= 46) ?? 1000;
    make(svg, "path", { class: "axis", d: `M${scale.left},${scale.bottom + 0.5}H${scale.right}` });
    for (let k = first; k < count; k++) {
      if ((data.first + k) % (step * frequency)) continue;
      const x = Math.floor(scale.x(k)) + 0.5;
      make(svg, "path", { class: "axis", d: `M${x},${scale.bottom}v5` });
      const label = { x: Math.min(x, scale.right - 7), y: scale.bottom + 18, "text-anchor": "middle" };
      make(svg, "text", label, (data.first + k) / frequency);
    }
  }

  function drawCurves() {
    for (const { name, ends: [lower, upper] } of data.bands) {
      const fill = curves.find((curve) => curve.name === name).colour;
      make(svg, "polygon", { points: points([...shown(lower), ...shown(upper).reverse()]), fill, opacity: 0.2 });
    }
    for (const curve of curves) make(svg, "polyline", { points: points(shown(curve.values)), ...stroke(curve) });
    for (const k of data.gaps.filter((gap) => gap >= first)) {
      for (const curve of [original, adjusted]) {
        make(svg, "circle", { cx: scale.x(k), cy: scale.y(curve.values[k]), r: 3, fill: "#fff", stroke: curve.colour });
      }
    }
  }

  // A label that has no room is left out: the values above the chart still name it.
  function drawOutliers() {
    const taken = [];
    for (const [k, kind] of data.outliers.filter(([place]) => place >= first && place < count)) {
      const [x, y] = [scale.x(k), scale.y(adjusted.values[k])];
      make(svg, "circle", { class: "outlier", cx: x, cy: y, r: 3.5 });
      const across = Math.min(Math.max(x, scale.left + 10), scale.right - 3);
      const sides = adjusted.values[k] >= adjusted.values[Math.max(k - 1, 0)] ? [-8, 17] : [17, -8];
      const free = (down) => down > 12 && down < scale.bottom - 2 &&
        !taken.some(([u, v]) => Math.abs(u - across) < 21 && Math.abs(v - down) < 15);
      const down = sides.map((side) => y + side).find(free);
      if (down === undefined) continue;
      taken.push([across, down]);
      make(svg, "text", { class: "kind-label", x: across, y: down, "text-anchor": "middle" }, kind);
    }
  }

  function drawComments() {
    comments.forEach(([k], place) => {
      if (k === null || k < first) return;
      const [x, flag] = [scale.x(k), make(svg, "g", { class: "flag" })];
      make(flag, "path", { d: `M${x},${scale.top + 16}V${scale.bottom}` });
      make(flag, "circle", { cx: x, cy: scale.top + 8, r: 8 });
      make(flag, "text", { x, y: scale.top + 12 }, place + 1);
    });
  }

  function read(k) {
    at = Math.min(Math.max(k, first), count - 1);
    const missing = data.gaps.includes(at);
    const kinds = [...data.outliers.filter(([place]) => place === at).map(([, kind]) => kind),
      ...data.events.filter(([from, to]) => from <= at && at <= to).map(([, , kind]) => kind)];
    when.textContent = [period(at), ...new Set(kinds), ...(missing ? ["estimated"] : [])].join(" · ");
    const x = scale.x(at);
    cursor.replaceChildren();
    make(cursor, "path", { class: "axis", d: `M${x},${scale.top}V${scale.bottom}` });
    curves.forEach((curve, place) => {
      const value = curve.values[at];
      values[place].textContent = value === null || (missing && !place) ? "missing" : number(value, data.decimals);
      make(cursor, "circle", { cx: x, cy: scale.y(value), r: 3.5, fill: curve.colour, stroke: "#fff" });
    });
    const spoken = curves.map((curve, place) => `${curve.name} ${values[place].textContent}`);
    const comment = comments.find(([place]) => place === at)?.[1];
    if (said) said.textContent = comment ?? "";
    if (comment) spoken.push(`comment: ${comment}`);
    stage.setAttribute("aria-valuenow", at);
    stage.setAttribute("aria-valuetext", `${when.textContent}: ${spoken.join(", ")}`);
  }

  function rangeButtons() {
    const group = make(plot, "div", { class: "ranges", role: "group", "aria-label": "Range" });
    const choices = [...[2, 5, 10, 25].filter((years) => years * frequency + 1 < count), Infinity];
    const buttons = choices.map((years) => make(group, "button", { type: "button" }, years < Infinity ? `${years} years` : "All"));
    const choose = (place) => {
      first = Math.max(count - 1 - choices[place] * frequency, 0);
      buttons.forEach((button, other) => button.setAttribute("aria-pressed", other === place));
    };
    buttons.forEach((button, place) => button.addEventListener("click", () => (choose(place), draw())));
    // The longest range in which single periods can still be told apart.
    const room = plot.clientWidth / 4;
    choose(Math.max(choices.findLastIndex((years) => Math.min(years * frequency, count) <= room), 0));
  }

  function readout() {
    const line = make(plot, "div", { class: "readout" });
    const heading = make(line, "strong");
    const cells = curves.map((curve) => {
      const key = make(line, "span");
      make(make(key, "svg", { viewBox: "0 0 20 8", "aria-hidden": true }), "path", { d: "M0,4H20", ...stroke(curve) });
      key.append(`${curve.name[0].toUpperCase()}${curve.name.slice(1)} `);
      return make(key, "b");
    });
    return [heading, cells];
  }

  function markKeys() {
    const line = make(plot, "div", { class: "keys" });
    const key = (label, shape, attributes) => {
      const span = make(line, "span");
      make(make(span, "svg", { viewBox: "0 0 20 8", "aria-hidden": true }), shape, attributes);
      span.append(label);
    };
    const [box, dot] = [{ width: 20, height: 8 }, { cx: 14, cy: 4, r: 3.2 }];
    if (data.units) make(line, "span", {}, `Units: ${data.units}`);
    for (const { name, level } of data.bands) {
      const fill = curves.find((curve) => curve.name === name).colour;
      key(`${+(100 * level).toFixed(2)}% interval, ${name}`, "rect", { ...box, fill, opacity: 0.2 });
    }
    if (data.outliers.length) key("Outlier", "circle", { ...dot, class: "outlier" });
    if (data.events.length) key("Stated event", "rect", { ...box, class: "event" });
    if (data.gaps.length) key("Missing, estimated", "circle", { ...dot, fill: "#fff", stroke: original.colour });
  }

  plot.replaceChildren();
  plot.classList.add("live");
  rangeButtons();
  const [when, values] = readout();
  const stage = make(plot, "div", { class: "stage", role: "slider", tabindex: 0, "aria-label": description, "aria-valuemax": count - 1 });
  const svg = make(stage, "svg", { "aria-hidden": true });
  markKeys();
  const said = comments.length ? make(plot, "p", { class: "said" }) : null;

  for (const type of ["pointerdown", "pointermove"]) {
    stage.addEventListener(type, (event) => {
      const x = event.clientX - stage.getBoundingClientRect().left;
      read(first + Math.round((x - scale.x(first)) / scale.pitch));
    });
  }
  stage.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowDown: -1, ArrowUp: 1, PageDown: -frequency, PageUp: frequency, Home: -count, End: count }[event.key];
    if (!step || event.altKey || event.metaKey) return;
    event.preventDefault();
    read(at + step);
  });
  draw();
  addEventListener("resize", draw);
})();
