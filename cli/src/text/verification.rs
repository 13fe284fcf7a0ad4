//! The text of `case verify`.

use famcheck_assurance::{GoalVerification, Verification};
use famcheck_logic::Result;

use super::page::{Page, Tone, counted, some};
use crate::args::CaseArg;

pub fn verification(verified: &Verification, case: &CaseArg) -> Result<String> {
    let mut page = Page::new();
    let those = |test: fn(&GoalVerification) -> bool| verified.goals.iter().filter(|goal| test(goal)).count();
    let (total, rejected, unproved) = (
        counted(verified.goals.len(), "result"),
        those(|g| !g.rejected.is_empty()),
        those(|g| !g.unproved.is_empty()),
    );
    match (rejected, unproved) {
        (0, 0) => page.marked("", Tone::Good, "VERIFIED", format!("  The evidence for {total} is valid")),
        (0, _) => page.marked(
            "",
            Tone::Doubtful,
            "PARTLY VERIFIED",
            format!("  {unproved} of {total} were stored without a proof"),
        ),
        _ => page.marked(
            "",
            Tone::Bad,
            "REJECTED",
            format!("  The evidence for {rejected} of {total} is not valid"),
        ),
    }
    let mut shown: Vec<&GoalVerification> =
        verified.goals.iter().filter(|goal| case.all || goal.proved != goal.node.present).collect();
    shown.sort_by_key(|goal| goal.rejected.is_empty());
    for goal in shown {
        page.line("");
        page.line(format!("{}  {}", goal.node.id, goal.node.text));
        for reason in &goal.reasons {
            page.marked(
                "  ",
                Tone::Bad,
                "rejected",
                format!(" in {}: {}", some(&reason.products)?, reason.text),
            );
        }
        let parts =
            [("without a proof", &goal.unproved), ("shown to fail", &goal.refuted), ("proved", &goal.proved)];
        for (word, products) in parts.into_iter().filter(|(_, products)| !products.is_empty()) {
            page.line(format!("  {word} in {}", some(products)?));
        }
    }
    page.finish()
}
