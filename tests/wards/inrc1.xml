<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up ward in the format of INRC-I. It starts on a Friday. -->
<SchedulingPeriod ID="first">
  <StartDate>2027-01-01</StartDate>
  <EndDate>2027-01-10</EndDate>
  <ShiftTypes><Shift ID="E"/><Shift ID="L"/></ShiftTypes>
  <Patterns>
    <Pattern ID="0" weight="2">
      <PatternEntries>
        <PatternEntry index="0"><ShiftType>L</ShiftType><Day>Any</Day></PatternEntry>
        <PatternEntry index="1"><ShiftType>E</ShiftType><Day>Any</Day></PatternEntry>
      </PatternEntries>
    </Pattern>
  </Patterns>
  <Contracts>
    <Contract ID="0">
      <MaxNumAssignments on="1" weight="3">6</MaxNumAssignments>
      <MinConsecutiveWorkingDays on="1" weight="1">3</MinConsecutiveWorkingDays>
      <MaxConsecutiveWorkingWeekends on="1" weight="5">1</MaxConsecutiveWorkingWeekends>
      <WeekendDefinition>FridaySaturdaySunday</WeekendDefinition>
      <CompleteWeekends weight="1">true</CompleteWeekends>
      <IdenticalShiftTypesDuringWeekend weight="1">true</IdenticalShiftTypesDuringWeekend>
      <UnwantedPatterns><Pattern>0</Pattern></UnwantedPatterns>
    </Contract>
  </Contracts>
  <Employees>
    <Employee ID="0"><ContractID>0</ContractID></Employee>
    <Employee ID="1"><ContractID>0</ContractID></Employee>
    <Employee ID="2"><ContractID>0</ContractID></Employee>
  </Employees>
  <CoverRequirements>
    <DayOfWeekCover><Day>Monday</Day><Cover><Shift>E</Shift><Preferred>1</Preferred></Cover><Cover><Shift>L</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
    <DayOfWeekCover><Day>Tuesday</Day><Cover><Shift>E</Shift><Preferred>1</Preferred></Cover><Cover><Shift>L</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
    <DayOfWeekCover><Day>Wednesday</Day><Cover><Shift>E</Shift><Preferred>1</Preferred></Cover><Cover><Shift>L</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
    <DayOfWeekCover><Day>Thursday</Day><Cover><Shift>E</Shift><Preferred>1</Preferred></Cover><Cover><Shift>L</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
    <DayOfWeekCover><Day>Friday</Day><Cover><Shift>E</Shift><Preferred>1</Preferred></Cover><Cover><Shift>L</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
    <DayOfWeekCover><Day>Saturday</Day><Cover><Shift>E</Shift><Preferred>1</Preferred></Cover><Cover><Shift>L</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
    <DayOfWeekCover><Day>Sunday</Day><Cover><Shift>E</Shift><Preferred>1</Preferred></Cover><Cover><Shift>L</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
  </CoverRequirements>
</SchedulingPeriod>
