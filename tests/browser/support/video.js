// Makes a short WebM with the browser's own encoder.

export async function recordVideo(page) {
  const bytes = await page.evaluate(async () => {
    const canvas = Object.assign(document.createElement("canvas"), { width: 160, height: 120 });
    const context = canvas.getContext("2d");
    const recorder = new MediaRecorder(canvas.captureStream(), {
      mimeType: "video/webm;codecs=vp8",
    });
    const recorded = new Promise((resolve) => (recorder.ondataavailable = resolve));
    let framesSinceStart = -Infinity;
    recorder.onstart = () => (framesSinceStart = 0);
    recorder.start();
    for (let hue = 0; framesSinceStart++ < 12; hue += 20) {
      context.fillStyle = `hsl(${hue} 70% 50%)`;
      context.fillRect(0, 0, canvas.width, canvas.height);
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
    recorder.stop();
    return [...new Uint8Array(await (await recorded).data.arrayBuffer())];
  });
  return Buffer.from(bytes);
}
