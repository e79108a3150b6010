<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
<networkStructure>
<nodes coordinatesType="geographical">
 <node id="Zürich"><coordinates><x>8.54</x><y>47.37</y></coordinates></node>
 <node id="Genève"><coordinates><x>6.14</x><y>46.2</y></coordinates></node>
 <node id="Köln"><coordinates><x>6.96</x><y>50.94</y></coordinates></node>
</nodes>
<links>
 <link id="L0"><source>Zürich</source><target>Genève</target></link>
 <link id="L1"><source>Genève</source><target>Köln</target></link>
 <link id="L2"><source>Köln</source><target>Zürich</target></link>
</links>
</networkStructure>
<demands>
 <demand id="D0"><source>Zürich</source><target>Genève</target><demandValue>250.5</demandValue></demand>
 <demand id="D1"><source>Genève</source><target>Köln</target><demandValue>100</demandValue></demand>
 <demand id="D2"><source>Köln</source><target>Zürich</target><demandValue>1200</demandValue></demand>
</demands>
</network>
