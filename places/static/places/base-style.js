// The colours and widths of the base map. They are muted, and never red, so that markers stand out.

// Light, then dark.
const COLOURS = {
  land: ["#eef0ec", "#161c24"],
  built: ["#e4e4e1", "#1d242e"],
  building: ["#d6d6d3", "#28313d"],
  wood: ["#d0e0cb", "#182822"],
  park: ["#d9e8d2", "#1b2d25"],
  water: ["#b3d2e8", "#1c4263"],
  coast: ["#8db9d9", "#2d5f88"],
  motorway: ["#f0d596", "#77704f"],
  motorwayEdge: ["#bfa25f", "#10151b"],
  main: ["#fbefc5", "#5c5d52"],
  mainEdge: ["#bfae76", "#10151b"],
  street: ["#ffffff", "#3b4756"],
  streetEdge: ["#b4bac1", "#10151b"],
  distantStreet: ["#b7bcc2", "#3f4c5c"],
  pedestrian: ["#f5f5f3", "#2e3844"],
  path: ["#a6a9a2", "#556272"],
  rail: ["#9aa1a9", "#5e6b7b"],
  bridgeEdge: ["#4b5662", "#a6b3c1"],
  arrow: ["#76828f", "#9aa8b7"],
  text: ["#303b47", "#d5dde6"],
  quietText: ["#5a6673", "#a6b3c1"],
  waterText: ["#35658c", "#86b3d9"],
  halo: ["#fbfcfa", "#1a212a"],
};

// From the bottom up. Widths are in pixels, at each of these zooms.
const WIDTH_ZOOMS = [6, 10, 13, 16, 19];
export const LINES = {
  stream: { colour: "water", widths: [0, 0, 0.8, 2, 6] },
  river: { colour: "water", widths: [0.8, 2.4, 3.5, 6, 16] },
  coast: { colour: "coast", widths: [1, 1.5, 2, 3, 4] },
  path: { colour: "path", widths: [0, 0, 0.5, 0.8, 1.8], dash: [3, 2.5] },
  track: { colour: "path", widths: [0, 0, 0.6, 1.3, 3], dash: [6, 3] },
  service: { colour: "street", edge: "streetEdge", widths: [0, 0, 0.5, 3, 11] },
  pedestrian: { colour: "pedestrian", edge: "streetEdge", widths: [0, 0, 0.8, 4, 14] },
  street: { colour: "street", edge: "streetEdge", widths: [0, 0, 1, 7, 22] },
  tertiary: { colour: "street", edge: "streetEdge", widths: [0, 1.2, 2.8, 8.5, 25] },
  secondary: { colour: "main", edge: "mainEdge", widths: [0.5, 1.8, 3.2, 9, 27] },
  primary: { colour: "main", edge: "mainEdge", widths: [0.8, 2.4, 4, 10, 30] },
  motorway: { colour: "motorway", edge: "motorwayEdge", widths: [1.2, 2.8, 4.5, 12, 32] },
  rail: { colour: "rail", widths: [0, 0.6, 0.9, 1.4, 3] },
};

export function widthAt(feature, zoom) {
  const { widths } = LINES[feature];
  const upper = Math.max(
    1,
    WIDTH_ZOOMS.findIndex((stop) => stop >= zoom),
  );
  const share = (zoom - WIDTH_ZOOMS[upper - 1]) / (WIDTH_ZOOMS[upper] - WIDTH_ZOOMS[upper - 1]);
  return widths[upper - 1] + (widths[upper] - widths[upper - 1]) * share ** 1.3;
}

const darkScreen = () => matchMedia("(prefers-color-scheme: dark)");

export function palette() {
  const { theme } = document.documentElement.dataset;
  const isDark = theme === "dark" || (theme !== "light" && darkScreen().matches);
  const pairs = Object.entries(COLOURS);
  return Object.fromEntries(pairs.map(([name, pair]) => [name, pair[Number(isDark)]]));
}

// Returns the function that stops watching.
export function onThemeChange(changed) {
  const screen = darkScreen();
  const observer = new MutationObserver(changed);
  observer.observe(document.documentElement, { attributeFilter: ["data-theme"] });
  screen.addEventListener("change", changed);
  return () => {
    observer.disconnect();
    screen.removeEventListener("change", changed);
  };
}
