<?xml version="1.0"?>
<!-- Two trains, either of which cools the plant. Their failure data is in trains-data.xml. -->
<opsa-mef>
  <define-fault-tree name="Cooling">
    <define-gate name="no-cooling">
      <and><gate name="train-A"/><gate name="train-B"/></and>
    </define-gate>
    <define-gate name="train-A">
      <or><basic-event name="PumpA"/><basic-event name="ValveA"/></or>
    </define-gate>
    <define-gate name="train-B">
      <or><basic-event name="PumpB"/><basic-event name="ValveB"/></or>
    </define-gate>
  </define-fault-tree>
</opsa-mef>
