<?xml version='1.0' encoding='UTF-8'?>
<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si" schemaVersion="3.3.0">
  <dcc:administrativeData>
    <dcc:dccSoftware>
      <dcc:software>
        <dcc:name>
          <dcc:content lang="en">hil-calibration</dcc:content>
        </dcc:name>
        <dcc:release>v0.2.0</dcc:release>
      </dcc:software>
    </dcc:dccSoftware>
    <dcc:coreData>
      <dcc:countryCodeISO3166_1>AQ</dcc:countryCodeISO3166_1>
      <dcc:usedLangCodeISO639_1>en</dcc:usedLangCodeISO639_1>
      <dcc:mandatoryLangCodeISO639_1>en</dcc:mandatoryLangCodeISO639_1>
      <dcc:uniqueIdentifier>F2-002A</dcc:uniqueIdentifier>
      <dcc:identifications>
        <dcc:identification>
          <dcc:issuer>calibrationLaboratory</dcc:issuer>
          <dcc:value>F2-002A</dcc:value>
          <dcc:name>
            <dcc:content lang="en">Certificate number</dcc:content>
          </dcc:name>
        </dcc:identification>
        <dcc:identification>
          <dcc:issuer>calibrationLaboratory</dcc:issuer>
          <dcc:value>20261221-062722-c13f67</dcc:value>
          <dcc:name>
            <dcc:content lang="en">Run</dcc:content>
          </dcc:name>
        </dcc:identification>
      </dcc:identifications>
      <dcc:beginPerformanceDate>2026-12-21</dcc:beginPerformanceDate>
      <dcc:endPerformanceDate>2026-12-21</dcc:endPerformanceDate>
      <dcc:performanceLocation>other</dcc:performanceLocation>
      <dcc:issueDate>2026-12-21</dcc:issueDate>
      <dcc:reportAmendedSubstituted>
        <dcc:typeOfChange>substituted</dcc:typeOfChange>
        <dcc:replacedUniqueIdentifier>F2-002</dcc:replacedUniqueIdentifier>
      </dcc:reportAmendedSubstituted>
    </dcc:coreData>
    <dcc:items>
      <dcc:item>
        <dcc:name>
          <dcc:content lang="en">not stated</dcc:content>
        </dcc:name>
        <dcc:description>
          <dcc:content lang="en">Condition: not stated</dcc:content>
        </dcc:description>
        <dcc:manufacturer>
          <dcc:name>
            <dcc:content lang="en">not stated</dcc:content>
          </dcc:name>
        </dcc:manufacturer>
        <dcc:model>6105A</dcc:model>
        <dcc:identifications>
          <dcc:identification>
            <dcc:issuer>manufacturer</dcc:issuer>
            <dcc:value>42</dcc:value>
            <dcc:name>
              <dcc:content lang="en">Serial number</dcc:content>
            </dcc:name>
          </dcc:identification>
          <dcc:identification>
            <dcc:issuer>manufacturer</dcc:issuer>
            <dcc:value>Fluke Ltd,6105A,SIMULATED,1.00</dcc:value>
            <dcc:name>
              <dcc:content lang="en">Identity reported on the bus</dcc:content>
            </dcc:name>
          </dcc:identification>
        </dcc:identifications>
      </dcc:item>
    </dcc:items>
    <dcc:calibrationLaboratory>
      <dcc:contact>
        <dcc:name>
          <dcc:content lang="en">not stated</dcc:content>
        </dcc:name>
        <dcc:location>
          <dcc:further>
            <dcc:content lang="en">not stated</dcc:content>
          </dcc:further>
        </dcc:location>
      </dcc:contact>
    </dcc:calibrationLaboratory>
    <dcc:respPersons>
      <dcc:respPerson>
        <dcc:person>
          <dcc:name>
            <dcc:content lang="en">not stated</dcc:content>
          </dcc:name>
        </dcc:person>
        <dcc:role>Authorised signatory</dcc:role>
        <dcc:mainSigner>true</dcc:mainSigner>
      </dcc:respPerson>
      <dcc:respPerson>
        <dcc:person>
          <dcc:name>
            <dcc:content lang="en">not stated</dcc:content>
          </dcc:name>
        </dcc:person>
        <dcc:role>Operator</dcc:role>
      </dcc:respPerson>
    </dcc:respPersons>
    <dcc:customer>
      <dcc:name>
        <dcc:content lang="en">Müller</dcc:content>
      </dcc:name>
      <dcc:location>
        <dcc:further>
          <dcc:content lang="en">not stated</dcc:content>
        </dcc:further>
      </dcc:location>
    </dcc:customer>
    <dcc:statements>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">SIMULATED</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">SIMULATED: these results come from a simulated bench. No instrument was measured, and this document is not evidence of any calibration.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Notice</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">AMENDMENT: this certificate replaces certificate F2-002. Reason: The customer was missing</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Notice</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">Example values stand in for the calibration of voltage meter, current meter, shunt 5 A, sample clock. Results that rest on them are not traceable.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Notice</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">Results marked † are outside the laboratory's accredited scope.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Notice</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">The item was adjusted. Its results as found are those of run 20261221-062708-2aa115; the others, and any statement of conformity on this page, are as left.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Calibrator's units</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">L1: 6105A, serial number SIMULATED</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Settings of the item</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">Two-wire voltage sensing; the ranges stand with each point's results</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Source run</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">The measurements are those of run 20261221-062718-5cc5a6 (certificate F2-002).</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Country</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">The laboratory's country is not stated; the code AQ stands in.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Place of calibration</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">not stated</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Traceability</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">The standards are simulated, so the results are not traceable.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Uncertainty</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">The expanded uncertainty U is the combined standard uncertainty, evaluated by the GUM (JCGM 100:2008), multiplied by the coverage factor k for a coverage probability of 95 % at the effective degrees of freedom. Where a quantity lies near a bound, its coverage interval is given and replaces the measured value ± U. The budgets include the standards' drift since their calibration, and the source's stability from one setting to the next. The long-term stability of the item is not included.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Assumptions</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">The bench file states nothing for the influences below, so the budgets take figures from data sheets and from typical instruments. Each is a standard uncertainty, after the value that was corrected for if there is one. The room is taken to have been within 3 K of 23 °C. The relative humidity is taken to have been above 50 %. A calibration that has no date is taken to be a year old.
current meter: gain against aperture 12 ppm at 100 µs; leakage capacitance 5.8 pF; leakage conductance 0.058 nS.
current meter, DCV 1 V: dielectric loss 4.6 ± 2.7 ppm/kHz; drift 4.6 ppm a year; hum 1 µV; input capacitance 150 ± 29 pF; input resistance exactly 10000 MΩ; linearity 1.2 ppm of range; settling tail 9.2 ppm; spurs 1.4 ppm of the fundamental; temperature 1.2 ppm/K.
sample clock: drift 0.58 ppm a year.
shunt 5 A: drift 10 ppm a year; humidity 10 ppm; phase out of proportion 10 %; self-heating 2.9 ppm; temperature 2.3 ppm/K.
source of L1 current: amplitude stability 3 ppm; phase stability 2 µrad.
source of L1 voltage: amplitude stability 3 ppm.
voltage meter: gain against aperture 12 ppm at 100 µs; mutual inductance 29 nH; mutual resistance 5.8 µΩ.
voltage meter, DCV 1000 V: dielectric loss 52 ± 30 ppm/kHz; drift 5.8 ppm a year; hum 1000 µV; linearity 1.2 ppm of range; self-heating 6.9 ppm; settling tail 9.2 ppm; spurs 1.4 ppm of the fundamental; temperature 1.2 ppm/K.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Accredited capability</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">Within the accredited scope, no U is smaller than the laboratory's capability. For results marked *, U has been raised to it, and any verdict uses that U. Results marked † are outside the laboratory's accredited scope.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Errors</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">The error is the measured value minus the set value. Errors of power are relative to the set apparent power; other relative errors are relative to the quantity's own set value.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Decision rule</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">Simple acceptance, by ILAC-G8:09/2019: a result passes if the size of its error is at most the limit, and fails otherwise. There is no guard band, so the risk is shared: for an error at the limit, the probability of a false acceptance or a false rejection is up to 50 %. The limits are those stated with the results, and apply to errors of either sign. The test uncertainty ratio, TUR, is the limit divided by U. Verdicts are reached before rounding; an error is given more digits where rounding would hide its side of the limit.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Scope</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">The results relate only to the item calibrated, at the time and under the conditions stated. This certificate may be reproduced only in full, unless the laboratory approves otherwise in writing. It is not valid until it is signed.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement refType="basic_conformity">
        <dcc:name>
          <dcc:content lang="en">Conformity</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">Pass. Of 1 result with a limit, none failed. This statement applies only to the results that show a verdict. The decision rule is simple acceptance (ILAC-G8). The laboratory must confirm these limits, which have not been checked against the text of any standard: Active power. No conformance to a standard is claimed.</dcc:content>
        </dcc:declaration>
        <dcc:conformity>pass</dcc:conformity>
      </dcc:statement>
    </dcc:statements>
  </dcc:administrativeData>
  <dcc:measurementResults>
    <dcc:measurementResult>
      <dcc:name>
        <dcc:content lang="en">SIMULATED: Calibration results, as found</dcc:content>
      </dcc:name>
      <dcc:usedMethods>
        <dcc:usedMethod refType="basic_calibrationMethod">
          <dcc:name>
            <dcc:content lang="en">Sampling</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">The item was set to each point in turn. Once it had settled, its output was sampled by digital voltmeters, triggered by a signal generator. Currents were measured as the voltage across a shunt. The frequency was estimated from each record by least squares, and harmonics were fitted at that frequency up to order 3 where the sample rate allows. The results are corrected for the meters' gain, offset, input response, aperture and delay, for the timebase, and for any shunt or divider.
Power quantities follow IEEE Std 1459. Amplitudes are rms values. The phase angle is that of the current relative to its own voltage, positive when the current leads, so that a lagging current gives positive reactive power. Reactive power is that of the fundamental unless it is marked otherwise. The phase of a harmonic counts from the rising zero crossing of its own fundamental.</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
        <dcc:usedMethod refType="basic_methodMeasurementUncertainty">
          <dcc:name>
            <dcc:content lang="en">Uncertainty</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">The expanded uncertainty U is the combined standard uncertainty, evaluated by the GUM (JCGM 100:2008), multiplied by the coverage factor k for a coverage probability of 95 % at the effective degrees of freedom. Where a quantity lies near a bound, its coverage interval is given and replaces the measured value ± U. The budgets include the standards' drift since their calibration, and the source's stability from one setting to the next. The long-term stability of the item is not included.</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
      </dcc:usedMethods>
      <dcc:usedSoftware>
        <dcc:software>
          <dcc:name>
            <dcc:content lang="en">hil-calibration</dcc:content>
          </dcc:name>
          <dcc:release>v0.2.0</dcc:release>
        </dcc:software>
      </dcc:usedSoftware>
      <dcc:measuringEquipments>
        <dcc:measuringEquipment refType="basic_normalUsed">
          <dcc:name>
            <dcc:content lang="en">voltage meter</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">L1 voltage, DCV 1000 V
Certificate: not stated; issuer: not stated; date: not stated; due: not stated
EXAMPLE values, not a calibration
From the data sheet: input resistance, input capacitance on DCV 1000 V</dcc:content>
          </dcc:description>
          <dcc:model>3458A</dcc:model>
          <dcc:identifications>
            <dcc:identification>
              <dcc:issuer>manufacturer</dcc:issuer>
              <dcc:value>not stated</dcc:value>
              <dcc:name>
                <dcc:content lang="en">Serial number</dcc:content>
              </dcc:name>
            </dcc:identification>
          </dcc:identifications>
        </dcc:measuringEquipment>
        <dcc:measuringEquipment refType="basic_normalUsed">
          <dcc:name>
            <dcc:content lang="en">current meter</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">L1 current, DCV 1 V
Certificate: not stated; issuer: not stated; date: not stated; due: not stated
EXAMPLE values, not a calibration
From the data sheet: input resistance, input capacitance on DCV 1 V</dcc:content>
          </dcc:description>
          <dcc:model>3458A</dcc:model>
          <dcc:identifications>
            <dcc:identification>
              <dcc:issuer>manufacturer</dcc:issuer>
              <dcc:value>not stated</dcc:value>
              <dcc:name>
                <dcc:content lang="en">Serial number</dcc:content>
              </dcc:name>
            </dcc:identification>
          </dcc:identifications>
        </dcc:measuringEquipment>
        <dcc:measuringEquipment refType="basic_normalUsed">
          <dcc:name>
            <dcc:content lang="en">shunt 5 A</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Up to 5 A, 0.1599938 Ω
Certificate: not stated; issuer: not stated; date: not stated; due: not stated
EXAMPLE values, not a calibration</dcc:content>
          </dcc:description>
          <dcc:model>A40B</dcc:model>
          <dcc:identifications>
            <dcc:identification>
              <dcc:issuer>manufacturer</dcc:issuer>
              <dcc:value>not stated</dcc:value>
              <dcc:name>
                <dcc:content lang="en">Serial number</dcc:content>
              </dcc:name>
            </dcc:identification>
          </dcc:identifications>
        </dcc:measuringEquipment>
        <dcc:measuringEquipment refType="basic_normalUsed">
          <dcc:name>
            <dcc:content lang="en">sample clock</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Timebase
Certificate: not stated; issuer: not stated; date: not stated; due: not stated
EXAMPLE values, not a calibration</dcc:content>
          </dcc:description>
          <dcc:model>33500B</dcc:model>
          <dcc:identifications>
            <dcc:identification>
              <dcc:issuer>manufacturer</dcc:issuer>
              <dcc:value>not stated</dcc:value>
              <dcc:name>
                <dcc:content lang="en">Serial number</dcc:content>
              </dcc:name>
            </dcc:identification>
          </dcc:identifications>
        </dcc:measuringEquipment>
      </dcc:measuringEquipments>
      <dcc:influenceConditions>
        <dcc:influenceCondition refType="basic_temperature">
          <dcc:name>
            <dcc:content lang="en">Ambient temperature</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:text>
              <dcc:content lang="en">not stated</dcc:content>
            </dcc:text>
          </dcc:data>
        </dcc:influenceCondition>
        <dcc:influenceCondition refType="basic_humidityRelative">
          <dcc:name>
            <dcc:content lang="en">Relative humidity</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:text>
              <dcc:content lang="en">not stated</dcc:content>
            </dcc:text>
          </dcc:data>
        </dcc:influenceCondition>
        <dcc:influenceCondition refType="basic_adjustment">
          <dcc:name>
            <dcc:content lang="en">As found</dcc:content>
          </dcc:name>
          <dcc:status>beforeAdjustment</dcc:status>
          <dcc:data>
            <dcc:text>
              <dcc:content lang="en">Run 20261221-062708-2aa115, 2026-12-21
Example values stand in for the calibration of voltage meter, current meter, shunt 5 A, sample clock. Results that rest on them are not traceable.
Results marked † are outside the laboratory's accredited scope.
The standards are simulated, so the results are not traceable.
Simple acceptance, by ILAC-G8:09/2019: a result passes if the size of its error is at most the limit, and fails otherwise. There is no guard band, so the risk is shared: for an error at the limit, the probability of a false acceptance or a false rejection is up to 50 %. The limits are those stated with the results, and apply to errors of either sign. The test uncertainty ratio, TUR, is the limit divided by U. Verdicts are reached before rounding; an error is given more digits where rounding would hide its side of the limit.
Pass. Of 1 result with a limit, none failed. This statement applies only to the results that show a verdict. The decision rule is simple acceptance (ILAC-G8). The laboratory must confirm these limits, which have not been checked against the text of any standard: Active power. No conformance to a standard is claimed.</dcc:content>
            </dcc:text>
          </dcc:data>
        </dcc:influenceCondition>
      </dcc:influenceConditions>
      <dcc:results>
        <dcc:result>
          <dcc:name>
            <dcc:content lang="en">Point 1</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Ranges: 360 V, 5 A
Verdict: pass</dcc:content>
          </dcc:description>
          <dcc:data>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage, rms †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_rms</si:label>
                <si:value>230.0025</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0060</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData>
                  <dcc:data>
                    <dcc:quantity refType="basic_nominalValue">
                      <dcc:name>
                        <dcc:content lang="en">Set value</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>230</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
                <dcc:metaData refType="basic_isInCMC">
                  <dcc:declaration>
                    <dcc:content lang="en">Outside the laboratory's accredited scope</dcc:content>
                  </dcc:declaration>
                  <dcc:valid>false</dcc:valid>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 voltage, rms †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_rms.error</si:label>
                <si:value>0.0025</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0060</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 active power *</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.active_power</si:label>
                <si:value>575.02</si:value>
                <si:unit>\watt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.12</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData>
                  <dcc:data>
                    <dcc:quantity refType="basic_nominalValue">
                      <dcc:name>
                        <dcc:content lang="en">Set value</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>575</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 active power *: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.active_power.error</si:label>
                <si:value>0.02</si:value>
                <si:unit>\watt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.12</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData refType="basic_conformity">
                  <dcc:conformity>pass</dcc:conformity>
                  <dcc:data>
                    <dcc:quantity refType="basic_toleranceLimitLower">
                      <dcc:name>
                        <dcc:content lang="en">Lower tolerance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.575</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_toleranceLimitUpper">
                      <dcc:name>
                        <dcc:content lang="en">Upper tolerance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.575</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_acceptanceLimitLower">
                      <dcc:name>
                        <dcc:content lang="en">Lower acceptance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.575</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_acceptanceLimitUpper">
                      <dcc:name>
                        <dcc:content lang="en">Upper acceptance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.575</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity>
                      <dcc:name>
                        <dcc:content lang="en">Test uncertainty ratio</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>4.9</si:value>
                        <si:unit>\one</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
          </dcc:data>
        </dcc:result>
      </dcc:results>
    </dcc:measurementResult>
    <dcc:measurementResult>
      <dcc:name>
        <dcc:content lang="en">SIMULATED: Calibration results, as left</dcc:content>
      </dcc:name>
      <dcc:usedMethods>
        <dcc:usedMethod refType="basic_calibrationMethod">
          <dcc:name>
            <dcc:content lang="en">Sampling</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">The item was set to each point in turn. Once it had settled, its output was sampled by digital voltmeters, triggered by a signal generator. Currents were measured as the voltage across a shunt. The frequency was estimated from each record by least squares, and harmonics were fitted at that frequency up to order 3 where the sample rate allows. The results are corrected for the meters' gain, offset, input response, aperture and delay, for the timebase, and for any shunt or divider.
Power quantities follow IEEE Std 1459. Amplitudes are rms values. The phase angle is that of the current relative to its own voltage, positive when the current leads, so that a lagging current gives positive reactive power. Reactive power is that of the fundamental unless it is marked otherwise. The phase of a harmonic counts from the rising zero crossing of its own fundamental.</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
        <dcc:usedMethod refType="basic_methodMeasurementUncertainty">
          <dcc:name>
            <dcc:content lang="en">Uncertainty</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">The expanded uncertainty U is the combined standard uncertainty, evaluated by the GUM (JCGM 100:2008), multiplied by the coverage factor k for a coverage probability of 95 % at the effective degrees of freedom. Where a quantity lies near a bound, its coverage interval is given and replaces the measured value ± U. The budgets include the standards' drift since their calibration, and the source's stability from one setting to the next. The long-term stability of the item is not included.</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
        <dcc:usedMethod refType="basic_calibrationMethod">
          <dcc:name>
            <dcc:content lang="en">Capture settings for points: 1</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">2 × 1024 (2 settings) samples at 4096 S/s
L1 voltage: DCV 1000 V, aperture 220.5 µs, DINT
L1 current: DCV 1 V, aperture 220.5 µs, DINT, shunt 5 A</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
      </dcc:usedMethods>
      <dcc:usedSoftware>
        <dcc:software>
          <dcc:name>
            <dcc:content lang="en">hil-calibration</dcc:content>
          </dcc:name>
          <dcc:release>v0.2.0</dcc:release>
        </dcc:software>
      </dcc:usedSoftware>
      <dcc:measuringEquipments>
        <dcc:measuringEquipment refType="basic_normalUsed">
          <dcc:name>
            <dcc:content lang="en">voltage meter</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">L1 voltage, DCV 1000 V
Certificate: not stated; issuer: not stated; date: not stated; due: not stated
EXAMPLE values, not a calibration
From the data sheet: input resistance, input capacitance on DCV 1000 V</dcc:content>
          </dcc:description>
          <dcc:model>3458A</dcc:model>
          <dcc:identifications>
            <dcc:identification>
              <dcc:issuer>manufacturer</dcc:issuer>
              <dcc:value>not stated</dcc:value>
              <dcc:name>
                <dcc:content lang="en">Serial number</dcc:content>
              </dcc:name>
            </dcc:identification>
          </dcc:identifications>
        </dcc:measuringEquipment>
        <dcc:measuringEquipment refType="basic_normalUsed">
          <dcc:name>
            <dcc:content lang="en">current meter</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">L1 current, DCV 1 V
Certificate: not stated; issuer: not stated; date: not stated; due: not stated
EXAMPLE values, not a calibration
From the data sheet: input resistance, input capacitance on DCV 1 V</dcc:content>
          </dcc:description>
          <dcc:model>3458A</dcc:model>
          <dcc:identifications>
            <dcc:identification>
              <dcc:issuer>manufacturer</dcc:issuer>
              <dcc:value>not stated</dcc:value>
              <dcc:name>
                <dcc:content lang="en">Serial number</dcc:content>
              </dcc:name>
            </dcc:identification>
          </dcc:identifications>
        </dcc:measuringEquipment>
        <dcc:measuringEquipment refType="basic_normalUsed">
          <dcc:name>
            <dcc:content lang="en">shunt 5 A</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Up to 5 A, 0.1599938 Ω
Certificate: not stated; issuer: not stated; date: not stated; due: not stated
EXAMPLE values, not a calibration</dcc:content>
          </dcc:description>
          <dcc:model>A40B</dcc:model>
          <dcc:identifications>
            <dcc:identification>
              <dcc:issuer>manufacturer</dcc:issuer>
              <dcc:value>not stated</dcc:value>
              <dcc:name>
                <dcc:content lang="en">Serial number</dcc:content>
              </dcc:name>
            </dcc:identification>
          </dcc:identifications>
        </dcc:measuringEquipment>
        <dcc:measuringEquipment refType="basic_normalUsed">
          <dcc:name>
            <dcc:content lang="en">sample clock</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Timebase
Certificate: not stated; issuer: not stated; date: not stated; due: not stated
EXAMPLE values, not a calibration</dcc:content>
          </dcc:description>
          <dcc:model>33500B</dcc:model>
          <dcc:identifications>
            <dcc:identification>
              <dcc:issuer>manufacturer</dcc:issuer>
              <dcc:value>not stated</dcc:value>
              <dcc:name>
                <dcc:content lang="en">Serial number</dcc:content>
              </dcc:name>
            </dcc:identification>
          </dcc:identifications>
        </dcc:measuringEquipment>
      </dcc:measuringEquipments>
      <dcc:influenceConditions>
        <dcc:influenceCondition refType="basic_temperature">
          <dcc:name>
            <dcc:content lang="en">Ambient temperature</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:text>
              <dcc:content lang="en">not stated</dcc:content>
            </dcc:text>
          </dcc:data>
        </dcc:influenceCondition>
        <dcc:influenceCondition refType="basic_humidityRelative">
          <dcc:name>
            <dcc:content lang="en">Relative humidity</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:text>
              <dcc:content lang="en">not stated</dcc:content>
            </dcc:text>
          </dcc:data>
        </dcc:influenceCondition>
        <dcc:influenceCondition refType="basic_adjustment">
          <dcc:name>
            <dcc:content lang="en">As left</dcc:content>
          </dcc:name>
          <dcc:status>afterAdjustment</dcc:status>
          <dcc:data>
            <dcc:text>
              <dcc:content lang="en">Run 20261221-062722-c13f67, 2026-12-21
AMENDMENT: this certificate replaces certificate F2-002. Reason: The customer was missing
Example values stand in for the calibration of voltage meter, current meter, shunt 5 A, sample clock. Results that rest on them are not traceable.
Results marked † are outside the laboratory's accredited scope.
The item was adjusted. Its results as found are those of run 20261221-062708-2aa115; the others, and any statement of conformity on this page, are as left.
The standards are simulated, so the results are not traceable.
Simple acceptance, by ILAC-G8:09/2019: a result passes if the size of its error is at most the limit, and fails otherwise. There is no guard band, so the risk is shared: for an error at the limit, the probability of a false acceptance or a false rejection is up to 50 %. The limits are those stated with the results, and apply to errors of either sign. The test uncertainty ratio, TUR, is the limit divided by U. Verdicts are reached before rounding; an error is given more digits where rounding would hide its side of the limit.
Pass. Of 1 result with a limit, none failed. This statement applies only to the results that show a verdict. The decision rule is simple acceptance (ILAC-G8). The laboratory must confirm these limits, which have not been checked against the text of any standard: Active power. No conformance to a standard is claimed.</dcc:content>
            </dcc:text>
          </dcc:data>
        </dcc:influenceCondition>
      </dcc:influenceConditions>
      <dcc:results>
        <dcc:result>
          <dcc:name>
            <dcc:content lang="en">Point 1</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Ranges: 360 V, 5 A
Verdict: pass</dcc:content>
          </dcc:description>
          <dcc:data>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">Frequency †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>frequency</si:label>
                <si:value>52.999997</si:value>
                <si:unit>\hertz</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000061</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData>
                  <dcc:data>
                    <dcc:quantity refType="basic_nominalValue">
                      <dcc:name>
                        <dcc:content lang="en">Set value</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>53</si:value>
                        <si:unit>\hertz</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
                <dcc:metaData refType="basic_isInCMC">
                  <dcc:declaration>
                    <dcc:content lang="en">Outside the laboratory's accredited scope</dcc:content>
                  </dcc:declaration>
                  <dcc:valid>false</dcc:valid>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">Frequency †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>frequency.error</si:label>
                <si:value>-0.000003</si:value>
                <si:unit>\hertz</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000061</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage, rms †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_rms</si:label>
                <si:value>229.9971</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0060</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData>
                  <dcc:data>
                    <dcc:quantity refType="basic_nominalValue">
                      <dcc:name>
                        <dcc:content lang="en">Set value</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>230</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
                <dcc:metaData refType="basic_isInCMC">
                  <dcc:declaration>
                    <dcc:content lang="en">Outside the laboratory's accredited scope</dcc:content>
                  </dcc:declaration>
                  <dcc:valid>false</dcc:valid>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 voltage, rms †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_rms.error</si:label>
                <si:value>-0.0029</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0060</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage, fundamental †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_fundamental</si:label>
                <si:value>229.9971</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0060</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData>
                  <dcc:data>
                    <dcc:quantity refType="basic_nominalValue">
                      <dcc:name>
                        <dcc:content lang="en">Set value</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>230</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
                <dcc:metaData refType="basic_isInCMC">
                  <dcc:declaration>
                    <dcc:content lang="en">Outside the laboratory's accredited scope</dcc:content>
                  </dcc:declaration>
                  <dcc:valid>false</dcc:valid>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 voltage, fundamental †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_fundamental.error</si:label>
                <si:value>-0.0029</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0060</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage THD to order 3 †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_thd</si:label>
                <si:value>0.00152</si:value>
                <si:unit>\percent</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00021</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData>
                  <dcc:data>
                    <dcc:quantity refType="basic_nominalValue">
                      <dcc:name>
                        <dcc:content lang="en">Set value</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0</si:value>
                        <si:unit>\percent</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
                <dcc:metaData refType="basic_isInCMC">
                  <dcc:declaration>
                    <dcc:content lang="en">Outside the laboratory's accredited scope</dcc:content>
                  </dcc:declaration>
                  <dcc:valid>false</dcc:valid>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 voltage THD to order 3 †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_thd.error</si:label>
                <si:value>0.00152</si:value>
                <si:unit>\percent</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00021</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 current, rms †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.current_rms</si:label>
                <si:value>5.00005</si:value>
                <si:unit>\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00022</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData>
                  <dcc:data>
                    <dcc:quantity refType="basic_nominalValue">
                      <dcc:name>
                        <dcc:content lang="en">Set value</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>5</si:value>
                        <si:unit>\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
                <dcc:metaData refType="basic_isInCMC">
                  <dcc:declaration>
                    <dcc:content lang="en">Outside the laboratory's accredited scope</dcc:content>
                  </dcc:declaration>
                  <dcc:valid>false</dcc:valid>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 current, rms †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.current_rms.error</si:label>
                <si:value>0.00005</si:value>
                <si:unit>\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00022</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 current, fundamental †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.current_fundamental</si:label>
                <si:value>5.00005</si:value>
                <si:unit>\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00022</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData>
                  <dcc:data>
                    <dcc:quantity refType="basic_nominalValue">
                      <dcc:name>
                        <dcc:content lang="en">Set value</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>5</si:value>
                        <si:unit>\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
                <dcc:metaData refType="basic_isInCMC">
                  <dcc:declaration>
                    <dcc:content lang="en">Outside the laboratory's accredited scope</dcc:content>
                  </dcc:declaration>
                  <dcc:valid>false</dcc:valid>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 current, fundamental †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.current_fundamental.error</si:label>
                <si:value>0.00005</si:value>
                <si:unit>\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00022</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 current THD to order 3 †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.current_thd</si:label>
                <si:value>0.00161</si:value>
                <si:unit>\percent</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00020</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData>
                  <dcc:data>
                    <dcc:quantity refType="basic_nominalValue">
                      <dcc:name>
                        <dcc:content lang="en">Set value</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0</si:value>
                        <si:unit>\percent</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
                <dcc:metaData refType="basic_isInCMC">
                  <dcc:declaration>
                    <dcc:content lang="en">Outside the laboratory's accredited scope</dcc:content>
                  </dcc:declaration>
                  <dcc:valid>false</dcc:valid>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 current THD to order 3 †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.current_thd.error</si:label>
                <si:value>0.00161</si:value>
                <si:unit>\percent</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00020</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 phase angle †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.phase</si:label>
                <si:value>-60.00006</si:value>
                <si:unit>\degree</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00097</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData>
                  <dcc:data>
                    <dcc:quantity refType="basic_nominalValue">
                      <dcc:name>
                        <dcc:content lang="en">Set value</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-60</si:value>
                        <si:unit>\degree</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
                <dcc:metaData refType="basic_isInCMC">
                  <dcc:declaration>
                    <dcc:content lang="en">Outside the laboratory's accredited scope</dcc:content>
                  </dcc:declaration>
                  <dcc:valid>false</dcc:valid>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 phase angle †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.phase.error</si:label>
                <si:value>-0.00006</si:value>
                <si:unit>\degree</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00097</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 active power *</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.active_power</si:label>
                <si:value>575.00</si:value>
                <si:unit>\watt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.11</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData>
                  <dcc:data>
                    <dcc:quantity refType="basic_nominalValue">
                      <dcc:name>
                        <dcc:content lang="en">Set value</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>575</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 active power *: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.active_power.error</si:label>
                <si:value>0.00</si:value>
                <si:unit>\watt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.11</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData refType="basic_conformity">
                  <dcc:conformity>pass</dcc:conformity>
                  <dcc:data>
                    <dcc:quantity refType="basic_toleranceLimitLower">
                      <dcc:name>
                        <dcc:content lang="en">Lower tolerance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.575</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_toleranceLimitUpper">
                      <dcc:name>
                        <dcc:content lang="en">Upper tolerance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.575</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_acceptanceLimitLower">
                      <dcc:name>
                        <dcc:content lang="en">Lower acceptance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.575</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_acceptanceLimitUpper">
                      <dcc:name>
                        <dcc:content lang="en">Upper acceptance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.575</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity>
                      <dcc:name>
                        <dcc:content lang="en">Test uncertainty ratio</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>5.0</si:value>
                        <si:unit>\one</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 reactive power †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.reactive_power</si:label>
                <si:value>995.928</si:value>
                <si:unit>\volt\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.051</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData>
                  <dcc:data>
                    <dcc:quantity refType="basic_nominalValue">
                      <dcc:name>
                        <dcc:content lang="en">Set value</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>995.929</si:value>
                        <si:unit>\volt\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
                <dcc:metaData refType="basic_isInCMC">
                  <dcc:declaration>
                    <dcc:content lang="en">Outside the laboratory's accredited scope</dcc:content>
                  </dcc:declaration>
                  <dcc:valid>false</dcc:valid>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 reactive power †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.reactive_power.error</si:label>
                <si:value>-0.001</si:value>
                <si:unit>\volt\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.051</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 apparent power †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.apparent_power</si:label>
                <si:value>1149.998</si:value>
                <si:unit>\volt\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.058</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData>
                  <dcc:data>
                    <dcc:quantity refType="basic_nominalValue">
                      <dcc:name>
                        <dcc:content lang="en">Set value</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>1150</si:value>
                        <si:unit>\volt\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
                <dcc:metaData refType="basic_isInCMC">
                  <dcc:declaration>
                    <dcc:content lang="en">Outside the laboratory's accredited scope</dcc:content>
                  </dcc:declaration>
                  <dcc:valid>false</dcc:valid>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 apparent power †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.apparent_power.error</si:label>
                <si:value>-0.002</si:value>
                <si:unit>\volt\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.058</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 power factor †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.power_factor</si:label>
                <si:value>0.499999</si:value>
                <si:unit>\one</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000015</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData>
                  <dcc:data>
                    <dcc:quantity refType="basic_nominalValue">
                      <dcc:name>
                        <dcc:content lang="en">Set value</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.5</si:value>
                        <si:unit>\one</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
                <dcc:metaData refType="basic_isInCMC">
                  <dcc:declaration>
                    <dcc:content lang="en">Outside the laboratory's accredited scope</dcc:content>
                  </dcc:declaration>
                  <dcc:valid>false</dcc:valid>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 power factor †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.power_factor.error</si:label>
                <si:value>-0.000001</si:value>
                <si:unit>\one</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000015</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
          </dcc:data>
        </dcc:result>
      </dcc:results>
    </dcc:measurementResult>
  </dcc:measurementResults>
</dcc:digitalCalibrationCertificate>
