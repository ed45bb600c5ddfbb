/** Runs a task that waits for nothing to its end. */
export function resultOf(task) {
  for (let step = task.next();; step = task.next()) if (step.done) return step.value;
}
