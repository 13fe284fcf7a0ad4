# Hazard H1 of safety.case.yaml.
claim: After an alarm, dosing resumes only when that is safe
for_each:
  name: alarm
  query: states where has alarm
  justified_by: rationale/alarms.md
  groups:
    - query: states where has fatal
      goal:
        id: H1-fatal
        claim: After a fatal alarm there is no dose until a new self test has passed
        check:
          ltl: G (fatal -> (!dosing W {test_passed}))
          justified_by: rationale/alarms.md
    - query: states where not has fatal
      goal:
        id: H1-clearable
        claim: After ${alarm} there is no dose until the operator presses start
        check:
          ltl: G (${alarm} -> (!dosing W {start}))
          justified_by: rationale/alarms.md
