// Starts the client.

import { ApiError } from "./api/http.js";
import { startRouter } from "./app/router.js";
import { toastError } from "./ui/toast.js";

// An action with no better place for its failure lets it rise to here, where it is shown.
addEventListener("unhandledrejection", (event) => {
  if (event.reason instanceof ApiError) event.preventDefault();
  toastError(event.reason);
});

startRouter();

// Only sharing needs it, so a browser that refuses it has nothing to report.
navigator.serviceWorker?.register("assets/share-worker.js").catch(() => {});
