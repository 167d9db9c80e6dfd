// The faults of the text in an <svg> of the page, as the browser really sets it.
(svg) => {
  const frame = svg.getBoundingClientRect();
  const context = document.createElement("canvas").getContext("2d");
  const texts = [...svg.querySelectorAll("text")].filter((text) => text.textContent.trim()).map((text) => {
    // A text's own box is as tall as its font, so measure its ink.
    const style = getComputedStyle(text);
    context.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
    const ink = context.measureText(text.textContent);
    // Firefox also pads that box at the sides, so measure from the first letter to the last.
    const ends = [text.getStartPositionOfChar(0), text.getEndPositionOfChar(text.getNumberOfChars() - 1)];
    const toScreen = text.getScreenCTM();
    const [left, right] = ends.map((end) => end.x * toScreen.a + toScreen.e).sort((a, b) => a - b);
    const baseline = ends[0].y * toScreen.d + toScreen.f;
    const [top, bottom] = [baseline - ink.actualBoundingBoxAscent, baseline + ink.actualBoundingBoxDescent];
    return { string: text.textContent, left, right, top, bottom };
  });
  const faults = texts.length ? [] : ["no text"];
  texts.forEach((a, place) => {
    if (a.left < frame.left || a.right > frame.right || a.top < frame.top || a.bottom > frame.bottom) {
      faults.push(`clipped: ${a.string}`);
    }
    for (const b of texts.slice(0, place)) {
      if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom) {
        faults.push(`overprinted: ${b.string} and ${a.string}`);
      }
    }
  });
  return faults;
}
