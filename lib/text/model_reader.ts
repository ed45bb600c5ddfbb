/** The sections of a text, read into a builder. */
import { type ProblemBuilder, RatioError, ratioProblem } from "../../mod.ts";
import { shown } from "../internal.ts";
import { readConstraints, type TextRow } from "./constraints.ts";
import { Domains } from "./domains.ts";
import { ExpressionReader } from "./expression.ts";
import { objectiveOf } from "./objective.ts";
import type { Scanner } from "./scanner.ts";
import { endStatement, skipLabel } from "./statement.ts";
import { constantSum, ratioOf, termOf, vectorOf } from "./sum.ts";
import { isBoundary, type Token } from "./token.ts";
import { Variables } from "./variables.ts";
import type { Section } from "./words.ts";

export interface Rules {
  /** Whether a constraint ends with a number, which is infinite from 1e20. */
  cplex: boolean;
  /** Whether to refuse what a person could have meant in two ways, such as `2e3` beside `e3`. */
  wary: boolean;
}

function constrain(problem: ProblemBuilder, { kind, terms, op, value }: TextRow): ProblemBuilder {
  if (kind === "linear") return problem.subjectTo([vectorOf(terms)], op, [value]);
  if (kind === "ratio") return problem.subjectToRatio(ratioOf(terms.ratios[0]), op, value);
  const linear = terms.hasLinear ? { c: vectorOf(terms), constant: terms.constant } : undefined;
  return problem.subjectToSum({ ratios: terms.ratios.map(termOf), linear }, op, value);
}

export class ModelReader {
  readonly #scanner: Scanner;
  readonly #variables: Variables;
  readonly #expressions: ExpressionReader;
  readonly #domains: Domains;
  readonly #rules: Rules;
  readonly #problem = ratioProblem();
  #hasSums = false;

  constructor(scanner: Scanner, rules: Rules) {
    this.#rules = rules;
    this.#scanner = scanner;
    this.#variables = new Variables(scanner);
    this.#expressions = new ExpressionReader(scanner, this.#variables);
    this.#domains = new Domains(scanner);
  }

  /** Whether it has read a function, a power or a sum constraint. */
  get hasCompoundForms(): boolean {
    return this.#hasSums || this.#expressions.hasFunctions;
  }

  read(): ProblemBuilder {
    const scanner = this.#scanner;
    const first = scanner.token;
    this.#readObjective();
    while (scanner.token.kind === "heading") {
      const heading = scanner.take();
      const fault = "could be that variable or a keyword. Put the variable in double quotes.";
      this.#variables.doubt(heading.text, heading, fault);
      while (!isBoundary(scanner.token)) this.#readStatement(heading);
      if (heading.value === "end" && !scanner.accept("eof")) this.#readStatement(heading);
    }
    const { lower, upper, integer } = this.#domains.settle(this.#variables);
    if (this.#rules.wary) this.#variables.settleDoubts();
    const { names } = this.#variables;
    if (names.length === 0) throw scanner.error(first, "the model has no variable.");
    this.#build(first, (problem) => problem.variables(names).box(lower, upper).integer(integer));
    return this.#problem;
  }

  #readObjective(): void {
    const scanner = this.#scanner;
    const { kind, value } = scanner.token;
    if (kind !== "heading" || (value !== "minimize" && value !== "maximize")) {
      throw scanner.expected("Minimize or Maximize", "A model starts with its objective.");
    }
    scanner.take();
    if (scanner.token.kind === "name" && scanner.after(scanner.token).kind === "=") {
      const name = scanner.take();
      this.#variables.doubt(name.value, name, "cannot also name the objective. Rename one.");
      scanner.take();
    } else skipLabel(scanner);

    const first = scanner.token;
    const sum = isBoundary(first) ? constantSum(0) : this.#expressions.read();
    const remedy = "Join terms with + or -, and put Subject To before the constraints.";
    endStatement(scanner, remedy);
    if (!isBoundary(scanner.token)) throw scanner.expected("an operator or a keyword", remedy);
    const { sense, terms } = objectiveOf(scanner, value, sum);
    this.#problem[sense]();
    for (const term of terms) {
      const { c, alpha, d, gamma, ...options } = termOf(term);
      this.#build(term, (problem) => problem.ratio(c, alpha, d, gamma, options));
    }
    if (sum.hasLinear) this.#build(first, (problem) => problem.linear(vectorOf(sum), sum.constant));
  }

  #readStatement(heading: Token): void {
    const scanner = this.#scanner;
    switch (heading.value as Section) {
      case "constraints":
        return this.#readConstraints();
      case "bounds":
        return this.#domains.readBound();
      case "general":
      case "binary":
        return this.#domains.readIntegers(heading.value === "binary");
      case "end":
        throw scanner.expected("nothing after End", "Move End to the last line.");
      case "unsupported":
        throw scanner.error(heading, `the section ${shown(heading.text)} is not supported.`);
      default:
        throw scanner.error(heading, "a model has one objective, and this starts a second.");
    }
  }

  #readConstraints(): void {
    const first = this.#scanner.token;
    const rows = readConstraints(
      this.#scanner,
      this.#expressions,
      this.#variables,
      this.#rules.cplex,
    );
    for (const row of rows) {
      this.#hasSums ||= row.kind === "sum";
      this.#build(first, (problem) => constrain(problem, row));
    }
  }

  /** Calls the builder, and moves its complaint from a place in the JSON form to one in the text. */
  #build(at: Pick<Token, "start">, call: (problem: ProblemBuilder) => void): void {
    try {
      call(this.#problem);
    } catch (error) {
      if (!(error instanceof RatioError)) throw error;
      throw this.#scanner.error(at, error.message.replace(`${error.path}: `, ""), error.code);
    }
  }
}
