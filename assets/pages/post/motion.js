// Plays the video inside a motion photo, over its picture.

import { iconButton } from "../../ui/buttons.js";
import { h } from "../../ui/dom.js";
import { toastError } from "../../ui/toast.js";

/**
 * @param {import("../../components/open-post.js").OpenPost} open
 * @param {HTMLElement} frame The picture's box.
 */
export function motionButton({ post, details: { videoStart, turn, offline } }, frame) {
  if (videoStart === null || offline) return null;
  const video = h("video", {
    playsinline: true,
    "data-turn": turn,
    "aria-label": "The photo's motion",
  });
  const stop = () => {
    video.remove();
    URL.revokeObjectURL(video.src);
  };
  video.addEventListener("pause", stop);

  const play = async () => {
    if (video.isConnected) return;
    frame.append(video);
    try {
      const file = await (await fetch(post.contentUrl)).blob();
      video.src = URL.createObjectURL(file.slice(videoStart, file.size, "video/mp4"));
      await video.play();
    } catch {
      if (video.isConnected) toastError(new Error("This browser cannot play the photo's motion."));
      stop();
    }
  };
  return iconButton("play", "Play the motion", play);
}
