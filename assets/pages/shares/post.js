// One post behind a share link, over the whole screen.

import { noteSeen } from "../../components/last-seen.js";
import { createViewer, preload } from "../../components/viewer.js";
import { iconButton, stepButton } from "../../ui/buttons.js";
import { h } from "../../ui/dom.js";
import { navigate, returnTo } from "../../ui/navigation.js";
import { addressIn, readShared, whileItLasts } from "./link.js";

export default whileItLasts(async ({ params }) => {
  const { token } = params;
  const place = Math.max(1, Number(params.place));
  const { title, total, results } = await readShared(token, { offset: place - 1, limit: 2 });
  const [card, next] = results;
  const back = () => returnTo(addressIn(token));
  if (!card) {
    const onShow = () => navigate(addressIn(token), { replace: true });
    return { title, chrome: "bare", element: h("div"), onShow };
  }
  preload(next);

  /** @param {1 | -1} by */
  const step = (by) =>
    place + by >= 1 &&
    place + by <= total &&
    navigate(addressIn(token, place + by), { replace: true });
  const viewer = createViewer(card, { loop: true, converts: true, onSwipe: step });
  const toolbar = h(
    "div.stage-toolbar",
    total > 1 && iconButton("back", "Back to all", back),
    h("h1.truncated", total > 1 ? `${place} of ${total}` : title),
    total > 1 && [
      stepButton("left", "Previous", () => step(-1), { disabled: place === 1 }),
      stepButton("right", "Next", () => step(1), { disabled: place === total }),
    ],
    h("span.spacer"),
    viewer.buttons,
    card.downloadUrl && iconButton("download", "Download", card.downloadUrl, { download: "" }),
  );
  return {
    title,
    chrome: "bare",
    element: h("div.stage", toolbar, viewer.element),
    onShow: () => noteSeen(card.id),
    shortcuts: [
      { keys: ["ArrowLeft"], label: "Previous", run: () => step(-1) },
      { keys: ["ArrowRight"], label: "Next", run: () => step(1) },
      { keys: ["Escape"], label: "Back to all", run: back, allowed: total > 1 },
      ...viewer.shortcuts,
    ],
  };
});
