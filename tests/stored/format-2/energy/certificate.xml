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
      <dcc:uniqueIdentifier>20261221-062724-71ba54</dcc:uniqueIdentifier>
      <dcc:identifications>
        <dcc:identification>
          <dcc:issuer>calibrationLaboratory</dcc:issuer>
          <dcc:value>not stated</dcc:value>
          <dcc:name>
            <dcc:content lang="en">Certificate number</dcc:content>
          </dcc:name>
        </dcc:identification>
        <dcc:identification>
          <dcc:issuer>calibrationLaboratory</dcc:issuer>
          <dcc:value>20261221-062724-71ba54</dcc:value>
          <dcc:name>
            <dcc:content lang="en">Run</dcc:content>
          </dcc:name>
        </dcc:identification>
      </dcc:identifications>
      <dcc:beginPerformanceDate>2026-12-21</dcc:beginPerformanceDate>
      <dcc:endPerformanceDate>2026-12-21</dcc:endPerformanceDate>
      <dcc:performanceLocation>other</dcc:performanceLocation>
      <dcc:issueDate>2026-12-21</dcc:issueDate>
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
        <dcc:identifications>
          <dcc:identification>
            <dcc:issuer>manufacturer</dcc:issuer>
            <dcc:value>not stated</dcc:value>
            <dcc:name>
              <dcc:content lang="en">Serial number</dcc:content>
            </dcc:name>
          </dcc:identification>
          <dcc:identification>
            <dcc:issuer>manufacturer</dcc:issuer>
            <dcc:value>not stated</dcc:value>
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
        <dcc:content lang="en">not stated</dcc:content>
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
          <dcc:content lang="en">Example values stand in for the calibration of voltage meter, current meter, shunt 5 A, sample clock, counter. Results that rest on them are not traceable.</dcc:content>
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
          <dcc:content lang="en">Calibrator's units</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">L1: 6105A, serial number SIMULATED</dcc:content>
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
          <dcc:content lang="en">Within the accredited scope, no U is smaller than the laboratory's capability. Results marked † are outside the laboratory's accredited scope.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Errors</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">The error of energy is the registered energy minus the true energy, in percent of the true energy; it is positive where the item runs fast. U is the uncertainty of that error.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Decision rule</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">No statement of conformity is made, so no decision rule applies.</dcc:content>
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
    </dcc:statements>
  </dcc:administrativeData>
  <dcc:measurementResults>
    <dcc:measurementResult>
      <dcc:name>
        <dcc:content lang="en">SIMULATED: Calibration results</dcc:content>
      </dcc:name>
      <dcc:usedMethods>
        <dcc:usedMethod refType="basic_calibrationMethod">
          <dcc:name>
            <dcc:content lang="en">Sampling</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Whole periods of the item's pulses, 1000 to the kWh, were timed from edge to edge by a counter. The true energy is that time multiplied by the power of all lines, which was sampled in bursts spread over it. The uncertainty of an error includes those of the power, of the source between the bursts and of the time, and the scatter of the pulses or the register's steps.
A calibrator was set to each point in turn. Once it had settled, its output was sampled by digital voltmeters, triggered by a signal generator. Currents were measured as the voltage across a shunt. The frequency was estimated from each record by least squares, and harmonics were fitted at that frequency up to order 3 where the sample rate allows. The results are corrected for the meters' gain, offset, input response, aperture and delay, for the timebase, and for any shunt or divider.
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
            <dcc:content lang="en">2 × 1024 samples at 4096 S/s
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
        <dcc:measuringEquipment refType="basic_normalUsed">
          <dcc:name>
            <dcc:content lang="en">counter</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Timing of the item's pulses
Certificate: not stated; issuer: not stated; date: not stated; due: not stated
EXAMPLE values, not a calibration</dcc:content>
          </dcc:description>
          <dcc:model>53230A</dcc:model>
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
      </dcc:influenceConditions>
      <dcc:results>
        <dcc:result>
          <dcc:name>
            <dcc:content lang="en">Point 1</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:quantity refType="basic_referenceValue">
              <dcc:name>
                <dcc:content lang="en">Active energy †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>active_energy</si:label>
                <si:value>3.99934</si:value>
                <si:unit>\watt\hour</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00021</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData refType="basic_isInCMC">
                  <dcc:declaration>
                    <dcc:content lang="en">Outside the laboratory's accredited scope</dcc:content>
                  </dcc:declaration>
                  <dcc:valid>false</dcc:valid>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">Active energy †: reading</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>active_energy.reading</si:label>
                <si:value>4.00000</si:value>
                <si:unit>\watt\hour</si:unit>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">Active energy †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>active_energy.error</si:label>
                <si:value>0.00066</si:value>
                <si:unit>\watt\hour</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00021</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">Active energy †: relative error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>active_energy.relative error</si:label>
                <si:value>0.0164</si:value>
                <si:unit>\percent</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0054</si:valueExpandedMU>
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
