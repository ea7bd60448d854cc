// A result's chart, drawn for the room that it has. It is fetched and not linked, because an <img> cannot send the key.

import { loadInto } from "./actions.js";
import { h } from "./dom.js";
import { fileOf } from "./shown.js";

const [NARROWEST, WIDEST] = [280, 4000];
// A chart is drawn again only if its room changes by this many pixels.
const STEP = 20;

/** A heat map is asked for as a PNG, in which its squares stay sharp. */
export function chartOf(shown, alt, format = "svg") {
  const figure = h("div", { class: "figure" });
  let drawnFor = 0;

  async function image(width) {
    const src = URL.createObjectURL(await fileOf(shown, { format, width }));
    const picture = h("img", { src, alt, class: `chart ${format}` });
    await picture.decode();
    return picture;
  }

  function onResize() {
    const width = Math.min(Math.max(STEP * Math.floor(figure.clientWidth / STEP), NARROWEST), WIDEST);
    if (!figure.isConnected || width === drawnFor) return;
    drawnFor = width;
    loadInto(figure, () => image(width));
  }

  new ResizeObserver(() => requestAnimationFrame(onResize)).observe(figure);
  return figure;
}
