<?xml version="1.0" encoding="UTF-8"?>
<assuranceCase_:AssuranceCasePackage xmi:version="2.0" xmlns:xmi="http://www.omg.org/XMI"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:assuranceCase_="http://omg.sacm/2.2/assurancecase"
    xmlns:argumentation_="http://omg.sacm/2.2/argumentation" xmi:id="case">
  <name content="{{ view.origin.case }}"/>
  <argumentPackage xmi:id="argument">
    <name content="{{ view.root().text }}"/>
{%- for item in view.items %}
  {%- let class = self.class(item) %}
    <argumentationElement xsi:type="argumentation_:{{ class }}" xmi:id="n-{{ item.anchor }}" gid="{{ item.id }}"
  {%- if class == "Claim" %} assertionDeclaration="{{ self.declaration(item) }}"{% endif %}>
      <name content="{{ item.id }}"/>
      <description><content><value content="{{ item.text }}"/></content></description>
  {%- for (key, value) in self.tags(item) %}
      <taggedValue><content><value content="{{ value }}"/></content><key><value content="{{ key }}"/></key></taggedValue>
  {%- endfor %}
    </argumentationElement>
  {%- if let Some(tie) = self.tie(item) %}
    <argumentationElement xsi:type="argumentation_:{{ tie.class }}" xmi:id="r-{{ item.anchor }}" source="{{ tie.sources }}" target="{{ tie.target }}"
    {%- if class == "ArgumentReasoning" %} reasoning="n-{{ item.anchor }}" assertionDeclaration="{{ self.declaration(item) }}"{% endif %}/>
  {%- endif %}
{%- endfor %}
  </argumentPackage>
</assuranceCase_:AssuranceCasePackage>
