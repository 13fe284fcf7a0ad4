//! Random choices, and random formulas as text.

use crate::property::Property;

/// A seeded source of choices that remembers the inputs made from it, so that a failure can show them.
pub struct Dice {
    rng: fastrand::Rng,
    inputs: String,
}

/// The actions and propositions of every random model.
pub(super) const ACTIONS: [&str; 3] = ["a", "b", "c"];
pub(super) const PROPOSITIONS: [&str; 2] = ["p", "q"];

impl Dice {
    /// Dice that always fall the same way for one seed.
    pub fn new(seed: u64) -> Self {
        Self { rng: fastrand::Rng::with_seed(seed), inputs: String::new() }
    }

    /// A number below `bound`, which is not 0.
    pub fn below(&mut self, bound: usize) -> usize {
        self.rng.u32(..bound as u32) as usize
    }

    /// True one time in `times`.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    /// One of some options.
    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub(super) fn record(&mut self, input: &str) {
        self.inputs += input;
        self.inputs.push('\n');
    }

    /// The models and formulas made so far.
    pub fn inputs(&self) -> &str {
        &self.inputs
    }

    /// A feature expression over these features.
    pub fn condition(&mut self, features: &[String], depth: usize) -> String {
        if features.is_empty() {
            return "true".to_owned();
        } else if depth == 0 || self.one_in(2) {
            return format!("{}{}", self.pick(&["", "", "!"]), self.pick(features));
        }
        let operator = self.pick(&["&", "|", "|", "^", "=>", "<=>"]);
        format!(
            "({} {operator} {})",
            self.condition(features, depth - 1),
            self.condition(features, depth - 1)
        )
    }

    fn actions(&mut self) -> String {
        match self.below(6) {
            0 => "true".to_owned(),
            1 => format!("not {}", self.pick(&ACTIONS)),
            2 => format!("{} or {}", self.pick(&ACTIONS), self.pick(&ACTIONS)),
            _ => self.pick(&ACTIONS).to_owned(),
        }
    }

    fn state_atom(&mut self) -> String {
        self.pick(&["p", "q", "p", "q", "s0", "s1", "true", "false"]).to_owned()
    }

    /// An LTL formula, now and then under fairness premises.
    pub fn ltl(&mut self, depth: usize) -> String {
        if depth == 0 {
            return match self.below(8) {
                0 => "deadlock".to_owned(),
                1..=3 => format!("{{{}}}", self.actions()),
                _ => self.state_atom(),
            };
        }
        let [left, right] = [depth - 1, self.below(depth)].map(|depth| self.ltl(depth));
        let [one, two, three] = [0; 3].map(|depth| self.ltl(depth));
        match self.below(16) {
            0..=5 => format!("{} {left}", self.pick(&["!", "X", "F", "G", "G", "G F", "F G"])),
            6 => format!("((G F {one} & G F {two}) -> {left})"),
            7 => format!("(((G F {one} -> G F {two}) & (F G {three} | G F {right})) -> {left})"),
            8 => format!("G ({one} -> {} {right})", self.pick(&["F", "X", "X !", "!p W"])),
            _ => {
                let (left, right) = if self.one_in(2) { (left, right) } else { (right, left) };
                format!("({left} {} {right})", self.pick(&["&", "|", "->", "<->", "U", "U", "W", "R"]))
            }
        }
    }

    /// A v-ACTL formula in which these fixpoint variables may occur.
    pub fn actl(&mut self, depth: usize, variables: &[String]) -> String {
        if depth == 0 {
            return match self.below(8) {
                0..=4 if !variables.is_empty() => self.pick(variables),
                5 => "FINAL".to_owned(),
                _ => self.state_atom(),
            };
        }
        let (actions, quantifier, shallower) = (self.actions(), self.pick(&["E", "A"]), self.below(depth));
        let [along, last] =
            [0; 2].map(|_| if self.one_in(2) { format!("{{{}}}", self.actions()) } else { String::new() });
        let (first, second) = (self.actl(depth - 1, variables), self.actl(shallower, variables));
        match self.below(14) {
            0 => format!("not {}", self.actl(depth - 1, &[])),
            1 => format!("({} implies {first})", self.actl(shallower, &[])),
            2 | 3 => format!("({first} {} {second})", self.pick(&["and", "or"])),
            4 => format!("<{actions}> {first}"),
            5 => format!("[{actions}] {first}"),
            6..=8 => format!("{quantifier}{} {along} {first}", self.pick(&["X", "F", "G"])),
            9 => format!("AG {first}"),
            10 | 11 => {
                format!("{quantifier}[({first}) {along} {} {last} ({second})]", self.pick(&["U", "W"]))
            }
            _ => {
                let inner = [variables, &[format!("Z{}", variables.len())]].concat();
                let (step, join) = (
                    self.pick(&[format!("<{actions}>"), format!("[{actions}]"), String::new()]),
                    self.pick(&["and", "or"]),
                );
                let body = format!(
                    "{} {join} {step} {}",
                    self.actl(depth - 1, &inner),
                    self.actl(shallower, &inner)
                );
                format!("{} Z{}: ({body})", self.pick(&["min", "max"]), variables.len())
            }
        }
    }

    /// A property in either logic.
    pub(super) fn property(&mut self) -> Property {
        let (depth, linear) = (1 + self.below(3), self.one_in(2));
        let formula = if linear { self.ltl(depth) } else { self.actl(depth + 1, &[]) };
        self.record(&formula);
        if linear { Property::ltl(&formula) } else { Property::actl(&formula) }
    }
}
