import { touchPointsIn } from "./touchPoints.js";

if (!("maxTouchPoints" in navigator)) {
  Object.defineProperty(navigator, "maxTouchPoints", { value: touchPointsIn(self.name) });
}
