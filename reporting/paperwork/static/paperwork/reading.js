// The page of someone who may read a form but not write it.
import { live } from "../vigie/live.js";

live(document.getElementById("state"), 2000);
