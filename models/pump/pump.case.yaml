# The assurance case of the example pump family. Build it with
#   famcheck case build pump.case.yaml
model: pump.fts
tool_evidence: qualification.md

goal:
  id: G0
  claim: No dose directly follows an alarm
  context: A dose is a state with the proposition `dosing`; an alarm is one with `alarm`
  for_each:
    name: alarm
    query: states where has alarm
    justified_by: rationale/alarms.md
    goal:
      claim: No dose directly follows ${alarm}
      check:
        actl: AG (${alarm} implies AX not dosing)
        justified_by: rationale/alarms.md
