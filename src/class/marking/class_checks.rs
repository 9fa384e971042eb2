//! What shows only across a class: weak keys, shared keys and primes, and copied files.

use super::findings::Findings;
use super::slips::Mark;
use crate::Result;
use crate::audit::{Audit, Flaw, Verdict};
use crate::class::set::course::Task;
use std::collections::{BTreeMap, HashMap};

/// `all` and `ids` have an entry for each student. `progress` is told of each key that has been checked.
pub fn check_keys(
    all: &mut [Findings],
    ids: &[&str],
    progress: &(dyn Fn(usize) + Sync),
) -> Result<()> {
    let mut holders = BTreeMap::<_, Vec<usize>>::new();
    for (student, findings) in all.iter().enumerate() {
        if let Some(key) = &findings.key {
            holders.entry(key.n()).or_default().push(student);
        }
    }
    let mut audit = Audit::new();
    let students: Vec<_> = holders.values().flatten().copied().collect();
    for &student in &students {
        all[student]
            .key
            .iter()
            .for_each(|key| audit.add_key(&format!("the key of {}", ids[student]), key));
    }
    for (&student, report) in students.iter().zip(audit.run_with_progress(progress)?) {
        let Findings { key: Some(key), by_task, .. } = &mut all[student] else { continue };
        let Some(finding) =
            by_task.get_mut(&Task::Keygen).filter(|finding| finding.mark == Mark::Right)
        else {
            continue;
        };
        let is_own_fault = |flaw: Flaw| {
            flaw.verdict() != Verdict::Sound
                && ![Flaw::SharedPrime, Flaw::RepeatedModulus].contains(&flaw)
        };
        let others: Vec<_> = holders[&key.n()]
            .iter()
            .filter(|&&other| other != student)
            .take(5)
            .map(|&other| ids[other])
            .collect();
        // Anyone can build a key around another's modulus, so sharing is never simply wrong.
        (finding.mark, finding.comment) =
            if let Some(weakness) = report.findings.iter().find(|found| is_own_fault(found.flaw)) {
                (Mark::Wrong, format!("{}; {}", weakness.reason, weakness.flaw.remedy()))
            } else if !others.is_empty() {
                (Mark::Review, format!("the same key was handed in by {}", others.join(" and ")))
            } else if let Some(shared) =
                report.findings.iter().find(|found| found.flaw == Flaw::SharedPrime)
            {
                (Mark::Review, shared.reason.clone())
            } else {
                continue;
            };
    }
    Ok(())
}

/// Says so if a file that is not right is the very file that is right for someone else.
pub fn name_copies(all: &mut [Findings], ids: &[&str]) {
    let mut right = HashMap::new();
    for (findings, id) in all.iter().zip(ids) {
        let good = findings
            .by_task
            .iter()
            .filter(|(task, finding)| **task != Task::Keygen && finding.mark == Mark::Right);
        right.extend(good.map(|(&task, finding)| (finding.digest.clone(), (task, *id))));
    }
    for (findings, id) in all.iter_mut().zip(ids) {
        for (task, finding) in
            findings.by_task.iter_mut().filter(|(_, finding)| finding.mark != Mark::Right)
        {
            if let Some((_, owner)) = right
                .get(&finding.digest)
                .filter(|(its_task, owner)| its_task == task && owner != id)
            {
                *finding =
                    finding.clone().copied("this is a copy of the file of another student", owner);
            }
        }
    }
}
