//! Irredundant sums of products, by the algorithm of Minato and Morreale.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::Result;
use crate::sets::Set;
use crate::sets::bdd::Bdd;
use crate::sets::compiled::Compiled;

/// A conjunction of levels with their values.
pub(super) type Cube = Vec<(usize, bool)>;

/// Cubes that cover `inside` and miss `outside`, none of which can be dropped or shortened. `None` past `budget`.
pub(super) fn irredundant(
    family: &Compiled,
    inside: &Bdd,
    outside: &Bdd,
    budget: usize,
) -> Result<Option<Vec<Cube>>> {
    let cover =
        Search { family, budget, known: FxHashMap::default() }.cover(inside.clone(), outside.clone())?;
    Ok(cover.map(|cover| {
        let mut cubes = Vec::with_capacity(cover.cubes);
        cover.list(&mut Vec::new(), &mut cubes);
        cubes
    }))
}

/// A set of cubes, with parts shared.
struct Cover {
    function: Bdd,
    cubes: usize,
    /// A level, and the cubes with its variable off, on and absent. Without it there is no cube, or the empty one.
    parts: Option<(usize, [Rc<Cover>; 3])>,
}

impl Cover {
    fn list(&self, prefix: &mut Cube, into: &mut Vec<Cube>) {
        let Some((level, [off, on, either])) = &self.parts else {
            return into.extend((self.cubes > 0).then(|| prefix.clone()));
        };
        for (value, part) in [(false, off), (true, on)] {
            prefix.push((*level, value));
            part.list(prefix, into);
            prefix.pop();
        }
        either.list(prefix, into);
    }
}

struct Search<'a> {
    family: &'a Compiled,
    budget: usize,
    known: FxHashMap<(Bdd, Bdd), Rc<Cover>>,
}

impl Search<'_> {
    fn cover(&mut self, inside: Bdd, outside: Bdd) -> Result<Option<Rc<Cover>>> {
        let Some(level) = inside.top_with(&outside).filter(|_| !inside.is_empty() && !outside.is_empty())
        else {
            let any = !inside.is_empty();
            return Ok(Some(Rc::new(Cover {
                function: Bdd::Const(any),
                cubes: usize::from(any),
                parts: None,
            })));
        };
        let ((in_on, in_off), (out_on, out_off)) = (inside.split(level), outside.split(level));
        let key = (inside, outside);
        if let Some(known) = self.known.get(&key) {
            return Ok(Some(Rc::clone(known)));
        }
        // A cube needs the variable only for what lies outside when the variable has the other value.
        let Some(off) = self.cover(in_off.and(&out_on)?, out_off.clone())? else { return Ok(None) };
        let Some(on) = self.cover(in_on.and(&out_off)?, out_on.clone())? else { return Ok(None) };
        let rest = in_off.minus(&off.function)?.or(&in_on.minus(&on.function)?)?;
        let Some(either) = self.cover(rest, out_on.or(&out_off)?)? else { return Ok(None) };
        let cubes = off.cubes + on.cubes + either.cubes;
        if cubes > self.budget {
            return Ok(None);
        }
        let function =
            self.family.variables.diagrams[level].choose(&on.function, &off.function)?.or(&either.function)?;
        let cover = Rc::new(Cover { function, cubes, parts: Some((level, [off, on, either])) });
        self.known.insert(key, Rc::clone(&cover));
        Ok(Some(cover))
    }
}
