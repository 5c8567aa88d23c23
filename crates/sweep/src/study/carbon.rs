//! The `carbon` study: the best plan under each policy, price and quota.

use freight_core::Level;
use report::format::amount;
use report::tables::CarbonRow;

use super::at_level::AtLevel;
use crate::input::Carbon;
use crate::input::experiment::PolicyName;
use crate::run::Session;
use crate::solve::carbon::{Comparison, Policy, direct};
use crate::solve::{Answer, Status};

const KG_A_TONNE: f64 = 1000.0;

/// A policy with its price and quota as the experiment gives them.
#[derive(Clone, Copy)]
struct Setting {
    name: PolicyName,
    price_per_t: Option<f64>,
    quota_t: Option<f64>,
}

impl Setting {
    fn policy(self) -> Policy {
        let price = self.price_per_t.unwrap_or_default() / KG_A_TONNE;
        let quota = self.quota_t.unwrap_or_default() * KG_A_TONNE;
        match self.name {
            PolicyName::Tax => Policy::Tax { price },
            PolicyName::Cap => Policy::Cap { quota },
            PolicyName::Trade => Policy::Trade { price, quota },
            PolicyName::Offset => Policy::Offset { price, quota },
        }
    }
}

/// By policy, then price, then quota.
fn settings(study: &Carbon) -> Vec<Setting> {
    let axis = |is_used: bool, values: &[f64]| match is_used {
        true => values.iter().copied().map(Some).collect(),
        false => vec![None],
    };
    let mut settings = Vec::new();
    for &name in &study.policies {
        for price_per_t in axis(name.has_price(), &study.prices_per_t) {
            for quota_t in axis(name.has_quota(), &study.quotas_t) {
                settings.push(Setting {
                    name,
                    price_per_t,
                    quota_t,
                });
            }
        }
    }
    settings
}

/// The policies of a level share their solves, so a level is one unit of work.
pub fn run(session: &Session, study: &Carbon) -> Vec<CarbonRow> {
    let settings = settings(study);
    let policies: Vec<Policy> = settings.iter().map(|setting| setting.policy()).collect();
    session.begin("carbon", study.levels.len());
    let of_levels = session.share(session.shard, study.levels.len(), |index| {
        let level = study.levels[index];
        let comparison = compare(&AtLevel::new(session, "carbon", level), &policies);
        session.progress.inc(1);
        let answers = settings.iter().zip(&comparison.answers);
        let rows =
            answers.map(|(&setting, answer)| row(session, level, setting, answer, &comparison));
        rows.collect::<Vec<_>>()
    });
    of_levels.concat()
}

fn compare(at_level: &AtLevel, policies: &[Policy]) -> Comparison {
    let solver = at_level.solver(true);
    if let Some(front) = &solver.whole_front {
        return Comparison::of_front(policies, front);
    }
    let gap = at_level.session.inputs.experiment.solver.gap;
    direct::compare(
        at_level.level,
        policies,
        gap,
        at_level.earlier_requests(),
        &|request, start| solver.solve(request, start),
    )
}

fn row(
    session: &Session,
    level: Level,
    setting: Setting,
    answer: &Answer,
    comparison: &Comparison,
) -> CarbonRow {
    let (policy, plan) = (setting.policy(), answer.plan.as_deref());
    let with_cheapest = plan.zip(comparison.cheapest.as_deref());
    let mut row = CarbonRow {
        policy: setting.name.as_str().into(),
        price_per_t: setting.price_per_t,
        quota_t: setting.quota_t,
        credibility_level: level.get(),
        status: answer.status.into(),
        total: plan.map(|plan| policy.total(plan)),
        bound: answer.bound,
        carbon_cost: plan.map(|plan| policy.carbon_cost(plan)),
        extra_cost: with_cheapest.map(|(plan, cheapest)| plan.cost() - cheapest.cost()),
        saved_kg: with_cheapest.map(|(plan, cheapest)| cheapest.emission_kg - plan.emission_kg),
        break_even_per_t: (comparison.break_even_price)
            .filter(|_| setting.name.has_price())
            .map(|price| price * KG_A_TONNE),
        ..CarbonRow::default()
    };
    match comparison.least_emission {
        Some(least) if answer.status == Status::Infeasible => row.reason = Some(too_tight(least)),
        _ => {
            let described = session.describe(Some(&session.base), level, answer);
            (row.cost, row.emission_kg) = (described.cost, described.emission_kg);
            (row.plan_id, row.reason) = (described.plan_id, described.reason);
        }
    }
    row
}

/// Why no plan keeps a quota.
fn too_tight(least_emission: [f64; 2]) -> String {
    let [found, bound] = least_emission.map(|kg| format!("{} kg", amount(kg)));
    if found == bound {
        format!("the cleanest plan emits {found}")
    } else {
        format!("the cleanest plan found emits {found}, and none emits less than {bound}")
    }
}
