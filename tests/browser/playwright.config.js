import { defineConfig } from "@playwright/test";
import { firefoxOptions, launchOptions, SCREENS } from "./support/browsers.js";

export default defineConfig({
  outputDir: "../../test-results",
  fullyParallel: true,
  forbidOnly: true,
  workers: 2,
  reporter: "list",
  timeout: 90_000,
  expect: { timeout: 15_000 },
  use: { launchOptions, actionTimeout: 15_000 },
  projects: [
    { name: "laptop", use: SCREENS.laptop, grepInvert: /@phone/ },
    // The phone is dark, so that between them the two check both themes. It is also far
    // from the server, so that they check a quick network and a slow one.
    {
      name: "phone",
      use: { ...SCREENS.phone, colorScheme: "dark", latency: 60 },
      grepInvert: /@laptop/,
    },
    // Only the main paths, since Firefox is slower to drive.
    firefoxOptions && {
      name: "firefox",
      use: { ...SCREENS.laptop, ...firefoxOptions },
      grep: /@firefox/,
    },
  ].filter(Boolean),
});
