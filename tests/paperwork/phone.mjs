// What the scripts of a form's page conclude, for test_phone_rules.py.
import { readFileSync } from "node:fs";
import { radioText } from "../../reporting/paperwork/static/paperwork/radio.js";
import * as rules from "../../reporting/paperwork/static/paperwork/rules.js";
import { Sheet } from "../../reporting/paperwork/static/paperwork/sheet.js";

const { forms, ...context } = JSON.parse(readFileSync(0, "utf8"));
const isBilan = context.rules.kind === "bilan";
const conclusions = forms
  .map((values) => new Sheet(context, values))
  .map((sheet) => ({
    message: isBilan ? rules.message(sheet) : null,
    radio: isBilan ? radioText(sheet) : "",
    alarms: rules.alarms(sheet).length,
    obstacles: rules.obstacles(sheet),
    warnings: rules.contradictions(sheet),
    blanks: rules.blanks(sheet).sort(),
  }));
console.log(JSON.stringify(conclusions));
