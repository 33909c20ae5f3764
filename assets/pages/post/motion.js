// Plays the video of a motion photo or of a live photo, over its picture.

import { followConversion } from "../../components/converted-video.js";
import { iconButton } from "../../ui/buttons.js";
import { h } from "../../ui/dom.js";
import { toastError } from "../../ui/toast.js";

/**
 * @param {import("../../components/open-post.js").OpenPost} open
 * @param {HTMLElement} frame The picture's box.
 */
export function motionButton({ id, post, details }, frame) {
  const live = details.companions?.find(({ type, offline }) => type === "video" && !offline);
  if (!live && (details.videoStart === null || details.offline)) return null;
  const video = h("video", {
    playsinline: true,
    "data-turn": details.turn,
    "aria-label": "The photo's motion",
  });
  video.addEventListener("ended", () => video.remove());

  async function embedded() {
    const headers = { Range: `bytes=${details.videoStart}-` };
    const tail = await (await fetch(post.contentUrl, { headers })).blob();
    return URL.createObjectURL(new Blob([tail], { type: "video/mp4" }));
  }

  /** @param {string} url */
  async function plays(url) {
    video.src = url;
    await new Promise((resolve) => (video.onloadeddata = video.onerror = resolve));
    // A browser that lacks the video's codec may still play its sound.
    if (video.videoWidth === 0) return false;
    frame.append(video);
    if (video.isConnected) await video.play().catch(() => video.remove());
    return true;
  }

  async function play() {
    if (video.isConnected) return;
    const own = live?.displayUrl ?? (await embedded());
    const isPlaying = await plays(own);
    URL.revokeObjectURL(own);
    if (isPlaying) return;
    const end = await followConversion(live?.id ?? id, { starts: true, within: frame });
    if (!frame.isConnected || (end.state === "ready" && (await plays(end.url)))) return;
    const reason = "reason" in end ? end.reason : "";
    toastError(new Error(`This browser cannot play the photo's motion. ${reason}`));
  }
  return iconButton("play", "Play the motion", play);
}
