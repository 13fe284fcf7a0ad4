//! Enumeration: one subgoal for each result of a query, present where that result is.

use famcheck_fts::Match;
use famcheck_logic::Result;
use famcheck_logic::internal::closest;

use crate::argument::{Binding, Body, Goal, Role, Site, Strategy, Subgoal, Template, Text};

/// Its criterion is that the set enumerated is the result. Only a `when` on an element's goal can break it.
pub(super) struct Enumerate {
    pub(super) variable: String,
    pub(super) found: Vec<Match>,
    pub(super) goal: Goal,
    /// Elements, by name, with goals of their own.
    pub(super) except: Vec<(Text, Goal)>,
}

impl Template for Enumerate {
    fn name(&self) -> &str {
        "enumerate"
    }

    fn instantiate(&self, site: &Site<'_>) -> Result<Strategy> {
        let mut strategy = Strategy::new(format!("By each {} in turn", self.variable));
        let names: Vec<String> = self.found.iter().map(|found| found.element.to_string()).collect();
        let except = self
            .except
            .iter()
            .map(|(name, goal)| Ok((site.prose(name)?, goal)))
            .collect::<Result<Vec<_>>>()?;
        let mut nothing = site.products().clone();
        for (found, name) in self.found.iter().zip(&names) {
            let own = except.iter().find(|(excepted, _)| excepted.as_str() == name).map(|&(_, goal)| goal);
            let goal = Goal { role: Some(Role::Element), ..own.unwrap_or(&self.goal).clone() };
            let uncovered = found.present.and(site.products())?.minus(&site.products_of(&goal)?)?;
            strategy.add_gap(uncovered, format!("`{name}` is left uncovered by its goal's `when`"));
            nothing = nothing.minus(&found.present)?;
            let binding = Binding {
                variable: self.variable.clone(),
                element: found.element.clone(),
                own_goal: own.is_some(),
            };
            strategy.subgoals.push(Subgoal {
                key: None,
                goal,
                products: Some(found.present.clone()),
                binding: Some(binding),
            });
        }
        if !nothing.is_empty() {
            let goal = Goal { body: Body::NothingMatches, ..Goal::with_claim("Nothing matches the query") };
            strategy.add_subgoal("nothing", goal, &nothing);
        }
        // Under another `for_each`, an exception may well apply to some of the outer elements only.
        for (name, _) in except
            .iter()
            .filter(|(name, _)| site.bindings.is_empty() && !names.iter().any(|n| n == name.as_str()))
        {
            let hint = closest(name.as_str(), names.iter().map(String::as_str))
                .map(|near| format!("; did you mean `{near}`?"));
            site.warn(
                name,
                format!(
                    "the query does not find `{}`, so this goal is not used{}",
                    name.as_str(),
                    hint.unwrap_or_default()
                ),
            );
        }
        Ok(strategy)
    }
}
