// Draws landscapes as SVG, so that the README's screenshot shows pictures that are the project's own.

import { seededRandom } from "../support/pictures.js";

/** For each light: the top of the sky, the horizon, the sun or moon, the far land, the near land. */
const LIGHTS = {
  dawn: ["#6d83c4", "#ffd9b0", "#fff4d6", "#c79bb0", "#33305a"],
  noon: ["#3f97dd", "#d8f1f7", "#ffffff", "#86b9c9", "#17493f"],
  sunset: ["#5a3173", "#ff9f52", "#ffe9a8", "#c9566a", "#2a1538"],
  fog: ["#a9c1c4", "#f1f2e9", "#ffffff", "#bccdc8", "#2f4f4d"],
  night: ["#070e2b", "#31508c", "#eef2ff", "#263d72", "#050a1c"],
  autumn: ["#5ea7b0", "#fdeec4", "#fffbe8", "#e3b06b", "#6e2a18"],
  winter: ["#7fa6d6", "#fbe9ee", "#ffffff", "#e9eff9", "#34517e"],
};

const SCENES = { mountains, lake, forest, dunes, sea, city };
const SHAPES = [1.5, 0.75, 1.33, 1.78, 1, 1.5, 0.67, 1.5, 2.1, 0.8, 1.33];
const HEIGHT = 600;

export function landscape(seed) {
  const random = seededRandom(seed);
  const pick = (table) => Object.keys(table)[seed % Object.keys(table).length];
  const [light, scene] = [pick(LIGHTS), pick(SCENES)];
  const [zenith, horizon, sun, far, near] = LIGHTS[light];
  const width = Math.round(HEIGHT * SHAPES[seed % SHAPES.length]);
  const canvas = {
    width,
    sun,
    horizon,
    tags: [scene, light],
    sunX: width * (0.2 + 0.6 * random()),
    between: (least, most) => least + (most - least) * random(),
    land: (nearness) => `color-mix(in oklab, ${near} ${nearness * 100}%, ${far})`,
  };
  const body = [sky(canvas, light), SCENES[scene](canvas)].flat(Infinity).join("");
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${HEIGHT}">
    <linearGradient id="sky" x2="0" y2="0.65">
      <stop stop-color="${zenith}"/><stop offset="1" stop-color="${horizon}"/>
    </linearGradient>
    <linearGradient id="water" x2="0" y2="1">
      <stop stop-color="${horizon}"/><stop offset="1" stop-color="${zenith}"/>
    </linearGradient>
    <filter id="soft" x="-1" y="-3" width="3" height="7"><feGaussianBlur stdDeviation="22"/></filter>
    ${body}</svg>`;
  return { svg, width, height: HEIGHT, tags: canvas.tags };
}

const times = (count, draw) => Array.from({ length: Math.round(count) }, (_, index) => draw(index));

const shape = (tag, attributes) =>
  `<${tag} ${Object.entries(attributes)
    .map(([name, value]) => `${name}="${value}"`)
    .join(" ")}/>`;

function sky({ width, sun, sunX, between, tags }, light) {
  const disc = { cx: sunX, cy: between(120, 260), fill: sun };
  const speck = () => ({ cx: between(0, width), cy: between(0, 330), fill: "white" });
  const star = () => shape("circle", { ...speck(), r: between(0.6, 1.8) });
  const cloud = () =>
    shape("ellipse", { ...speck(), rx: between(90, 220), ry: 16, filter: "url(#soft)" });
  tags.push(...(light === "night" ? ["stars", "moon"] : ["clouds"]));
  return [
    shape("rect", { width, height: HEIGHT, fill: "url(#sky)" }),
    light === "night" ? times(140, star) : times(4, cloud),
    shape("circle", { ...disc, r: 80, opacity: 0.55, filter: "url(#soft)" }),
    shape("circle", { ...disc, r: between(26, 48) }),
  ];
}

/** A skyline by midpoint displacement, filled down to `floor`. */
function ridge({ width, between }, { level, relief, fill, floor = HEIGHT }) {
  let heights = times(4, () => level + between(-relief, relief) / 2);
  for (let spread = relief; spread > 2; spread *= 0.48) {
    heights = heights.flatMap((y, at, all) =>
      at === 0 ? [y] : [(y + all[at - 1]) / 2 + between(-spread, spread) / 2, y],
    );
  }
  const points = heights.map((y, at) => [(at / (heights.length - 1)) * width, Math.min(y, floor)]);
  return shape("polygon", { points: `0,${floor} ${points.join(" ")} ${width},${floor}`, fill });
}

function pine(x, y, size, fill) {
  return times(5, (tier) => {
    const [top, half] = [y - size + tier * size * 0.16, size * (0.08 + tier * 0.04)];
    const foot = top + size * 0.36;
    return shape("polygon", {
      points: `${x},${top} ${x + half},${foot} ${x - half},${foot}`,
      fill,
    });
  });
}

function water({ width, sun, sunX, between }, level) {
  const glint = (row) => {
    const length = between(20, 70) + row * 6;
    const x = sunX - length / 2 + between(-18, 18);
    const size = { width: length, height: 3, rx: 2 };
    return shape("rect", { x, y: level + 10 + row * 11, ...size, fill: sun, opacity: 0.6 });
  };
  return [
    shape("rect", { y: level, width, height: HEIGHT - level, fill: "url(#water)" }),
    times(14, glint),
  ];
}

function mountains(canvas) {
  return times(6, (row) =>
    ridge(canvas, { level: 270 + row * 58, relief: 170 - row * 18, fill: canvas.land(row / 5) }),
  );
}

function lake(canvas) {
  canvas.tags.push("mountains", "reflection");
  const range = times(3, (row) => {
    const fill = canvas.land(row / 3);
    return ridge(canvas, { level: 260 + row * 50, relief: 160 - row * 40, fill, floor: 400 });
  });
  const mirrored = ['<g transform="matrix(1 0 0 -0.7 0 680)" opacity="0.45">', range, "</g>"];
  return [range, water(canvas, 400), mirrored];
}

function forest(canvas) {
  const { width, between, land, tags } = canvas;
  tags.push("pines");
  const row = (depth) => {
    const [level, fill] = [400 + depth * 68, land(0.25 + depth / 4)];
    const size = () => between(50, 90) * (1 + depth * 0.5);
    const trees = times(width / (16 + depth * 18), () =>
      pine(between(0, width), level + 12, size(), fill),
    );
    return [trees, ridge(canvas, { level, relief: 20, fill })];
  };
  return [ridge(canvas, { level: 300, relief: 130, fill: land(0) }), times(4, row)];
}

function dunes({ width, between, land }) {
  return times(5, (row) => {
    const y = () => 340 + row * 52 + between(-55, 45);
    const crest = `M0 ${y()}C${width * 0.25} ${y() - 50} ${width * 0.35} ${y()} ${width * 0.55} ${y()}`;
    const d = `${crest}S${width * 0.85} ${y()} ${width} ${y()}V${HEIGHT}H0z`;
    return shape("path", { d, fill: land(row / 4.5) });
  });
}

function sea(canvas) {
  const { width, between, land, tags } = canvas;
  tags.push("sailboat");
  const boat = (index) => {
    const place = `translate(${between(0.15, 0.85) * width} ${400 + index * 90}) scale(${0.5 + index})`;
    const d = "M-34 0h68l-12 12h-46zM2-4v-84l34 84zM-3-4v-66l-26 66z";
    return shape("path", { d, transform: place, fill: land(0.6 + index * 0.4) });
  };
  const coast = ridge(canvas, { level: 365, relief: 90, fill: land(0.15), floor: 370 });
  return [coast, water(canvas, 370), times(2, boat)];
}

function city(canvas) {
  const { width, between, land, sun, tags } = canvas;
  tags.push("skyline");
  const tower = (depth, index) => {
    const [x, y] = [index * 44 + between(-14, 14), between(200, 340) + depth * 55];
    const pane = () => {
      const place = { x: x + 6 + 9 * Math.floor(between(0, 3)), y: between(y + 8, 460) };
      return shape("rect", { ...place, width: 4, height: 5, fill: sun, opacity: 0.8 });
    };
    const size = { width: between(36, 54), height: 470 - y };
    return [
      shape("rect", { x, y, ...size, fill: land(0.1 + depth * 0.42) }),
      times(depth * 3, pane),
    ];
  };
  return [times(3, (depth) => times(width / 44 + 1, (at) => tower(depth, at))), water(canvas, 470)];
}
