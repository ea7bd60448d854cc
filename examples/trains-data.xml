<?xml version="1.0"?>
<!-- The failure data of trains.xml. The numbers are made up. -->
<opsa-mef>
  <define-CCF-group name="Pumps" model="beta-factor">
    <members><basic-event name="PumpA"/><basic-event name="PumpB"/></members>
    <distribution>
      <exponential><parameter name="pump-rate"/><float value="720"/></exponential>
    </distribution>
    <factor><float value="0.1"/></factor>
  </define-CCF-group>
  <model-data>
    <define-parameter name="pump-rate" unit="years-1">
      <lognormal-deviate><float value="0.25"/><float value="3"/><float value="0.95"/></lognormal-deviate>
    </define-parameter>
    <define-basic-event name="ValveA"><float value="0.002"/></define-basic-event>
    <define-basic-event name="ValveB"><float value="0.005"/></define-basic-event>
  </model-data>
</opsa-mef>
