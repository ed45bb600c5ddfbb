/** The executable. Node 20 has no `import.meta.main`, so `mod.ts` cannot serve as one there. */
import { runAsProcess } from "./command.ts";

await runAsProcess();
