//! Small random programs that SPIN reads too.

use fastrand::Rng;

/// A program has this many `ltl` blocks, named `p0`, `p1` and so on.
pub const FORMULAS: usize = 4;

pub struct Program {
    dice: Rng,
    /// The statements that this program may use besides the plain ones.
    asserts: bool,
    channels: bool,
    timeouts: bool,
    labels: usize,
}

impl Program {
    pub fn text(seed: u64) -> String {
        let mut dice = Rng::with_seed(seed);
        let (asserts, channels, timeouts) = (dice.u8(..3) == 0, dice.bool(), dice.u8(..3) == 0);
        Self { dice, asserts, channels, timeouts, labels: 0 }.whole()
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.dice.usize(..choices.len())]
    }

    fn whole(&mut self) -> String {
        let mut text = "byte x, y = 1; byte a[3]; chan c = [0] of { byte }; chan q = [2] of { byte };\n\
                        inline bump(v) { v = (v + 1) % 3 }\n"
            .to_owned();
        let processes = self.dice.usize(1..=3);
        let started = self.dice.u8(..4) == 0;
        for index in 0..processes {
            let copies = if processes == 1 { self.pick(&["active ", "active [2] "]) } else { "active " };
            text += &format!(
                "{}proctype t{index}() {{ byte l; {} }}\n",
                if started { "" } else { copies },
                self.body()
            );
        }
        if started {
            let runs: Vec<_> = (0..processes).map(|index| format!("run t{index}()")).collect();
            text += &format!("init {{ {} {{ {} }} }}\n", self.pick(&["atomic", ""]), runs.join("; "));
        }
        (0..FORMULAS).fold(text, |text, index| format!("{text}ltl p{index} {{ {} }}\n", self.formula()))
    }

    fn body(&mut self) -> String {
        match self.dice.u8(..4) {
            0 => self.sequence(2, false),
            1 => format!(
                "again: bump(l); {}; if :: {} -> goto again :: else fi",
                self.sequence(2, false),
                self.test()
            ),
            _ => format!("{}do {} od", self.pick(&["end: ", ""]), self.options(2, false, false)),
        }
    }

    fn sequence(&mut self, depth: u8, atomic: bool) -> String {
        (0..self.dice.u8(1..=3)).map(|_| self.statement(depth, atomic)).collect::<Vec<_>>().join("; ")
    }

    fn options(&mut self, depth: u8, atomic: bool, of_features: bool) -> String {
        let otherwise = self.dice.bool() || of_features;
        let mut options = String::new();
        for _ in 0..self.dice.u8(1..=2) {
            let guard = match self.dice.u8(..5) {
                _ if of_features => self.feature(),
                0 | 1 => self.feature(),
                2 => format!("{} && {}", self.feature(), self.test()),
                3 if !otherwise => self.simple(),
                _ => self.test(),
            };
            options += &format!(":: {guard} -> {} ", self.sequence(depth - 1, atomic));
        }
        if otherwise { format!("{options}:: else -> {}", self.sequence(depth - 1, atomic)) } else { options }
    }

    fn statement(&mut self, depth: u8, atomic: bool) -> String {
        match self.dice.u8(..if depth == 0 { 1 } else { 14 }) {
            7 | 8 => format!("if {} fi", self.options(depth, atomic, false)),
            9 => format!("gd {} dg", self.options(depth, atomic, true)),
            10 | 11 => format!("atomic {{ {}; {} }}", self.simple(), self.sequence(depth - 1, true)),
            // SPIN refuses a `d_step` that a jump leads to.
            12 => format!(
                "y = y; d_step {{ {}; if :: {} -> {} :: {} -> {} :: else fi }}",
                self.assignment(),
                self.test(),
                self.assignment(),
                self.feature(),
                self.assignment()
            ),
            // A loop in an `atomic` could go on for ever, which is refused.
            13 if !atomic => {
                self.labels += 1;
                let label = format!("{}{}", self.pick(&["end", "at"]), self.labels);
                format!(
                    "y = y; {label}: do :: {} -> {} :: {} -> break od",
                    self.test(),
                    self.sequence(depth - 1, false),
                    self.test()
                )
            }
            _ => self.simple(),
        }
    }

    fn simple(&mut self) -> String {
        match self.dice.u8(..12) {
            0 => self.test(),
            1 if self.asserts => format!("assert({} || {})", self.test(), self.test()),
            2 if self.asserts => "a[x + l] = 1".to_owned(),
            3 if self.timeouts => "timeout".to_owned(),
            4..=7 if self.channels => self
                .pick(&[
                    "c ! x", "c ! 1", "c ! l", "c ? y", "c ? l", "c ? 1", "q ! x", "q ! 2", "q ? x", "q ? l",
                    "q ? 2",
                ])
                .to_owned(),
            _ => self.assignment(),
        }
    }

    fn assignment(&mut self) -> String {
        let target = self.pick(&["x", "x", "y", "y", "l", "l", "a[x]"]);
        match self.dice.u8(..3) {
            0 => format!("{target} = ({target} + 1) % 3"),
            _ => format!(
                "{target} = {}",
                self.pick(&["0", "1", "2", "x", "y", "l", "_pid % 3", "(f.A -> 2 : l)", "a[y]"])
            ),
        }
    }

    fn test(&mut self) -> String {
        let (left, relation) =
            (self.pick(&["x", "y", "l", "l", "a[l]", "len(q)"]), self.pick(&["==", "!=", "!=", "<=", ">="]));
        format!("({left} {relation} {})", self.pick(&["0", "1", "2", "y"]))
    }

    fn feature(&mut self) -> String {
        self.pick(&["f.A", "f.B", "f.C", "!f.A", "!f.B", "(f.A && !f.C)", "(f.B || f.C)"]).to_owned()
    }

    fn formula(&mut self) -> String {
        let shape = self.pick(&[
            "[] P",
            "[] (P || Q)",
            "<> P",
            "[] <> P",
            "<> [] P",
            "[] (P -> <> Q)",
            "P U Q",
            "[] (P -> (P W Q))",
            "([] <> P) -> ([] <> Q)",
        ]);
        let mut atom = || {
            format!("({} {} {})", self.pick(&["x", "y", "a[0]"]), self.pick(&["==", "!="]), self.dice.u8(..3))
        };
        shape.replace('P', &atom()).replace('Q', &atom())
    }
}
