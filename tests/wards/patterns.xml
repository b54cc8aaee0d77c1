<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up ward in the pattern-based format. It starts on a Friday. -->
<SchedulingPeriod ID="patterns">
  <StartDate>2027-01-01</StartDate>
  <EndDate>2027-01-08</EndDate>
  <ShiftTypes><Shift ID="D"/><Shift ID="N"/></ShiftTypes>
  <ShiftGroups><ShiftGroup ID="All"><Shift>D</Shift><Shift>N</Shift></ShiftGroup></ShiftGroups>
  <Contracts>
    <Contract ID="all">
      <Patterns>
        <Match>
          <Max><Count>2</Count><Weight function="Quadratic">10</Weight></Max>
          <RegionStart>3</RegionStart>
          <Pattern><ShiftGroup>All</ShiftGroup></Pattern>
        </Match>
        <Match>
          <Max><Count>0</Count><Weight>7</Weight></Max>
          <Pattern><StartDay>Saturday</StartDay><Shift>-</Shift><ShiftGroup>All</ShiftGroup></Pattern>
          <Pattern><Start>0</Start><Shift>D</Shift><NotShift>D</NotShift></Pattern>
        </Match>
        <Match>
          <Min><Count>1</Count><Weight>1</Weight></Min>
          <Pattern><Shift>N</Shift></Pattern>
        </Match>
      </Patterns>
    </Contract>
  </Contracts>
  <Employees>
    <Employee ID="A"><ContractID>all</ContractID></Employee>
    <Employee ID="B &amp; co"><ContractID>all</ContractID></Employee>
  </Employees>
  <CoverRequirements>
    <DayOfWeekCover><Day>Monday</Day><Cover><Shift>D</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
    <DayOfWeekCover><Day>Tuesday</Day><Cover><Shift>D</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
    <DayOfWeekCover><Day>Wednesday</Day><Cover><Shift>D</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
    <DayOfWeekCover><Day>Thursday</Day><Cover><Shift>D</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
    <DayOfWeekCover><Day>Friday</Day><Cover><Shift>D</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
    <DayOfWeekCover><Day>Saturday</Day><Cover><Shift>D</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
    <DayOfWeekCover><Day>Sunday</Day><Cover><Shift>D</Shift><Preferred>1</Preferred></Cover></DayOfWeekCover>
  </CoverRequirements>
  <CoverWeights><PrefOverStaffing>500</PrefOverStaffing><PrefUnderStaffing>1000</PrefUnderStaffing></CoverWeights>
  <DayOnRequests>
    <DayOn weight="3"><EmployeeID>A</EmployeeID><Date>2027-01-02</Date></DayOn>
  </DayOnRequests>
</SchedulingPeriod>
