/**
 * Where is a point that several cameras see? Each error in an image is a ratio whose denominator is
 * the point's depth, so the least-squares position minimises a sum of squared ratios. A local method
 * may stop at a false minimum; this proves the global one, for every point of a generated scene.
 */
import { uniform } from "../lib/lab/mod.ts";
import { type ProblemBuilder, ratioProblem } from "../mod.ts";

const CAMERAS = 12;
const POINTS = 500;
const FOCAL_PX = 1000;
const NOISE_PX = 1;

/** A 3 × 4 projection: its rows give u · depth, v · depth and depth. */
type Camera = number[][];

/** Where one camera sees a point. */
interface View {
  camera: Camera;
  pixel: number[];
}

/** A level camera, 4 m from the origin and facing it. */
function cameraAt(angle: number): Camera {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [[-FOCAL_PX * sin, FOCAL_PX * cos, 0, 0], [0, 0, FOCAL_PX, 0], [-cos, -sin, 0, 4]];
}

function project(camera: Camera, [x, y, z]: number[]): number[] {
  const [u, v, depth] = camera.map((row) => row[0] * x + row[1] * y + row[2] * z + row[3]);
  return [u / depth, v / depth];
}

/** Points on a ball of radius 1 m, each seen with noise by the cameras on its side. */
export function scene(): { truth: number[]; views: View[] }[] {
  const random = uniform(1);
  const angles = Array.from({ length: CAMERAS }, (_, i) => 2 * Math.PI * i / CAMERAS);
  return Array.from({ length: POINTS }, () => {
    const [longitude, z] = [random(0, 2 * Math.PI), random(-0.8, 0.8)];
    const radius = Math.sqrt(1 - z * z);
    const truth = [radius * Math.cos(longitude), radius * Math.sin(longitude), z];
    const cameras = angles.filter((angle) => radius * Math.cos(angle - longitude) > 1 / 4);
    const views = cameras.map(cameraAt).map((camera) => ({
      camera,
      pixel: project(camera, truth).map((exact) => exact + random(-NOISE_PX, NOISE_PX)),
    }));
    return { truth, views };
  });
}

/** The sum of the squared errors in pixels, over a box that lies in front of every camera. */
export function triangulation(views: View[]): ProblemBuilder {
  const problem = ratioProblem().box(-2, 2);
  for (const { camera, pixel } of views) {
    const depth = camera[2];
    for (const [axis, seen] of pixel.entries()) {
      // row / depth − seen = (row − seen · depth) / depth
      const error = camera[axis].map((entry, j) => entry - seen * depth[j]);
      problem.ratio(error.slice(0, 3), error[3], depth.slice(0, 3), depth[3], { apply: "square" });
    }
  }
  return problem;
}

if (import.meta.main) {
  const points = scene();
  const start = performance.now();
  let [proved, images, squaredPixels, squaredMetres] = [0, 0, 0, 0];
  for (const { truth, views } of points) {
    const { status, value, x } = await triangulation(views).solve();
    if (status !== "optimal") continue;
    proved++;
    images += views.length;
    squaredPixels += value;
    squaredMetres += Math.hypot(...truth.map((exact, j) => x[j] - exact)) ** 2;
  }
  const ms = (performance.now() - start) / POINTS;

  console.log(`${CAMERAS} cameras around a ball 2 m wide, with noise of up to ${NOISE_PX} px`);
  console.log(`Proved optimal       ${proved} of ${POINTS} points`);
  console.log(`Error in the images  ${Math.sqrt(squaredPixels / images).toFixed(3)} px RMS`);
  console.log(
    `Error against truth  ${(1000 * Math.sqrt(squaredMetres / proved)).toFixed(2)} mm RMS`,
  );
  console.log(`Time                 ${ms.toFixed(1)} ms a point`);
}
