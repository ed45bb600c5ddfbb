/** The part of `@std/assert` that the tests use, over Node's built-in module, for use offline. */
import strict from "node:assert/strict";

export function assert(condition, message = "") {
  strict.ok(condition, message || "Expected a truthy value");
}

export function assertEquals(actual, expected, message?) {
  strict.deepEqual(actual, expected, ...message ? [message] : []);
}

export function assertNotEquals(actual, expected, message?) {
  strict.notDeepEqual(actual, expected, ...message ? [message] : []);
}

export function assertAlmostEquals(actual, expected, tolerance, message = "") {
  const close = typeof actual === "number" && Math.abs(actual - expected) <= tolerance;
  assert(close, `Expected ${actual} within ${tolerance} of ${expected}. ${message}`);
}

export function assertMatch(actual, pattern) {
  strict.match(actual, pattern);
}

export function assertStringIncludes(actual, part) {
  assert(actual.includes(part), `Expected "${actual}" to include "${part}"`);
}

function matching(error, kind, part) {
  if (kind && !(error instanceof kind)) strict.fail(`Expected a ${kind.name}, got ${error}`);
  if (part) assertStringIncludes(error.message, part);
  return error;
}

export function assertThrows(run, kind?, part?) {
  try {
    run();
  } catch (error) {
    return matching(error, kind, part);
  }
  strict.fail("Expected the function to throw");
}

export function assertRejects(run, kind?, part?) {
  return run().then(
    () => strict.fail("Expected the function to reject"),
    (error) => matching(error, kind, part),
  );
}
