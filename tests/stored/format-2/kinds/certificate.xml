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
      <dcc:uniqueIdentifier>20261221-062728-10be7d</dcc:uniqueIdentifier>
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
          <dcc:value>20261221-062728-10be7d</dcc:value>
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
          <dcc:content lang="en">Example values stand in for the calibration of voltage meter, sample clock. Results that rest on them are not traceable.</dcc:content>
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
          <dcc:content lang="en">Settings of the item</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">Two-wire voltage sensing; the ranges stand with each point's results</dcc:content>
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
          <dcc:content lang="en">The bench file states nothing for the influences below, so the budgets take figures from data sheets and from typical instruments. Each is a standard uncertainty, after the value that was corrected for if there is one. A calibration that has no date is taken to be a year old.
sample clock: drift 0.58 ppm a year.
source of L1 voltage: amplitude stability 3 ppm.
voltage meter: gain against aperture 12 ppm at 100 µs.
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
          <dcc:content lang="en">The error is the measured value minus the set value. Errors of power are relative to the set apparent power; other relative errors are relative to the quantity's own set value.</dcc:content>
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
            <dcc:content lang="en">The item was set to each point in turn. Once it had settled, its output was sampled by digital voltmeters, triggered by a signal generator. The frequency was estimated from each record by least squares, and harmonics were fitted at that frequency up to order 3 where the sample rate allows. The results are corrected for the meters' gain, offset, input response, aperture and delay, for the timebase, and for any shunt or divider.
Power quantities follow IEEE Std 1459. Amplitudes are rms values. The phase angle is that of the current relative to its own voltage, positive when the current leads, so that a lagging current gives positive reactive power. Reactive power is that of the fundamental unless it is marked otherwise. The phase of a harmonic counts from the rising zero crossing of its own fundamental.
Flicker: the depth (ΔV/V, peak to peak), rate and phase of the modulation were fitted to each record. Pst and Pinst are those of an exact, settled flickermeter over 10 minutes of that modulation, with the 230 V lamp on 50 Hz (point 1).
Dips, swells and interruptions were read by the class A method, on each phase alone: Urms(1/2) is the rms over one cycle from each zero crossing of the fundamental. The level is its extreme, in percent of the set voltage. The duration is the time from passing 90 % until back at 92 % (point 2). Its set value is what this method reads of the ideal event, which may differ from the length that was set.</dcc:content>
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
            <dcc:content lang="en">Capture settings for points: 1–2</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">1 × 4096 samples at 4096 S/s
L1 voltage: DCV 1000 V, aperture 220.5 µs, DINT</dcc:content>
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
      </dcc:influenceConditions>
      <dcc:results>
        <dcc:result>
          <dcc:name>
            <dcc:content lang="en">Point 1</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Ranges: 360 V</dcc:content>
          </dcc:description>
          <dcc:data>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">Frequency †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>frequency</si:label>
                <si:value>49.999773</si:value>
                <si:unit>\hertz</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000057</si:valueExpandedMU>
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
                        <si:value>50</si:value>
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
                <si:value>-0.000227</si:value>
                <si:unit>\hertz</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000057</si:valueExpandedMU>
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
                <si:value>229.9953</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0062</si:valueExpandedMU>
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
                <si:value>-0.0047</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0062</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage Pst †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_pst</si:label>
                <si:value>0.99902</si:value>
                <si:unit>\one</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00037</si:valueExpandedMU>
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
                        <si:value>0.99898</si:value>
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
                <dcc:content lang="en">L1 voltage Pst †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_pst.error</si:label>
                <si:value>0.00004</si:value>
                <si:unit>\one</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00037</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage Pinst, highest †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_pinst</si:label>
                <si:value>1.9778</si:value>
                <si:unit>\one</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0015</si:valueExpandedMU>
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
                        <si:value>1.9775</si:value>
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
                <dcc:content lang="en">L1 voltage Pinst, highest †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_pinst.error</si:label>
                <si:value>0.0003</si:value>
                <si:unit>\one</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0015</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage flicker depth †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_flicker_depth</si:label>
                <si:value>0.407010</si:value>
                <si:unit>\percent</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000095</si:valueExpandedMU>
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
                        <si:value>0.407</si:value>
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
                <dcc:content lang="en">L1 voltage flicker depth †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_flicker_depth.error</si:label>
                <si:value>0.000010</si:value>
                <si:unit>\percent</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000095</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage flicker frequency †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_flicker_frequency</si:label>
                <si:value>13.4999</si:value>
                <si:unit>\hertz</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0023</si:valueExpandedMU>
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
                        <si:value>13.5</si:value>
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
                <dcc:content lang="en">L1 voltage flicker frequency †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_flicker_frequency.error</si:label>
                <si:value>-0.0001</si:value>
                <si:unit>\hertz</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0023</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
          </dcc:data>
        </dcc:result>
        <dcc:result>
          <dcc:name>
            <dcc:content lang="en">Point 2</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Ranges: 360 V</dcc:content>
          </dcc:description>
          <dcc:data>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">Frequency †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>frequency</si:label>
                <si:value>49.999773</si:value>
                <si:unit>\hertz</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000057</si:valueExpandedMU>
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
                        <si:value>50</si:value>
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
                <si:value>-0.000227</si:value>
                <si:unit>\hertz</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000057</si:valueExpandedMU>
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
                <si:value>229.9936</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0062</si:valueExpandedMU>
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
                <si:value>-0.0064</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0062</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage event level †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_dip_level</si:label>
                <si:value>39.9925</si:value>
                <si:unit>\percent</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0015</si:valueExpandedMU>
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
                        <si:value>40</si:value>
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
                <dcc:content lang="en">L1 voltage event level †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_dip_level.error</si:label>
                <si:value>-0.0075</si:value>
                <si:unit>\percent</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0015</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage event rms †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_dip_rms</si:label>
                <si:value>91.9828</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0035</si:valueExpandedMU>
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
                        <si:value>92</si:value>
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
                <dcc:content lang="en">L1 voltage event rms †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_dip_rms.error</si:label>
                <si:value>-0.0172</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0035</si:valueExpandedMU>
                    <si:coverageFactor>1.96</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage event duration †</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_dip_duration</si:label>
                <si:value>0.11000050</si:value>
                <si:unit>\second</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00000013</si:valueExpandedMU>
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
                        <si:value>0.11</si:value>
                        <si:unit>\second</si:unit>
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
                <dcc:content lang="en">L1 voltage event duration †: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_dip_duration.error</si:label>
                <si:value>0.00000050</si:value>
                <si:unit>\second</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00000013</si:valueExpandedMU>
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
