<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="study" tests="5" failures="1" errors="2">
  <testsuite name="a" tests="4" failures="1" errors="1" time="1.500">
    <testcase name="run" classname="study.a"></testcase>
    <testcase name="holds: x &lt; 1" classname="study.a"></testcase>
    <testcase name="fails: x &lt; 1" classname="study.a">
      <failure message="FAIL fails: x &lt; 1 (at t = 2)"></failure>
    </testcase>
    <testcase name="unknown: x &lt; 1" classname="study.a">
      <error message="FAIL unknown: x &lt; 1 (cannot be judged: no proof)"></error>
    </testcase>
  </testsuite>
  <testsuite name="&lt;b&gt;" tests="1" failures="0" errors="1" time="0.000">
    <testcase name="run" classname="study.&lt;b&gt;">
      <error message="crashed"></error>
    </testcase>
    <system-out>one&#xA;two�</system-out>
  </testsuite>
</testsuites>
