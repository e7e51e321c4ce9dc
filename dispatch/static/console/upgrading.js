// When the console may be reloaded for a new release. See vigie/reloading.js.
import { holdWhile, outlastsReload } from "../vigie/reloading.js";
import { $, screen } from "./screen.js";

// A question that has waited this long has no caller behind it.
const CALL_OVER = 10 * 60_000;

outlastsReload((field) => field.matches("[data-field] *, #note, #reason"));
holdWhile(() => $("[data-guide]:not([hidden]), #desk:not([hidden])"));
holdWhile((idle) => $("#step [data-field]") && !screen.state.closed && idle < CALL_OVER);
