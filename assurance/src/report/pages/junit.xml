<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="famcheck" tests="{{ tests.len() }}" failures="{{ failures }}" errors="0">
  <testsuite name="{{ view.origin.case }}" tests="{{ tests.len() }}" failures="{{ failures }}" errors="0" skipped="0">
{%- for test in tests %}
    <testcase classname="{{ view.origin.case }}" name="{{ test.id }}">
  {%- if !test.is_good() %}
    {%- let worst = test.values()[0] %}
      <failure type="{{ worst.word }}" message="{{ worst.word }} in {{ worst.products.phrase() }}">
    {%- for reason in test.reasons %}{% if !reason.value.is_good() %}
{{ reason.value.word }} in {{ reason.value.products.phrase() }}: {{ reason.text }}
    {%- endif %}{% endfor %}
    {%- for trace in test.traces %}
In {{ trace.products.phrase() }}:
      {%- for (step, _) in trace.steps %}
  {{ loop.index }}. {{ step }}
      {%- endfor %}
  {{ trace.ending }}
    {%- endfor %}
      </failure>
  {%- endif %}
      <system-out>{{ test.text }}</system-out>
    </testcase>
{%- endfor %}
  </testsuite>
</testsuites>
