<?xml version='1.0' encoding='UTF-8'?>
<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si" schemaVersion="3.3.0">
  <dcc:administrativeData>
    <dcc:dccSoftware>
      <dcc:software>
        <dcc:name>
          <dcc:content lang="en">hil-calibration</dcc:content>
        </dcc:name>
        <dcc:release>0.1.0</dcc:release>
      </dcc:software>
    </dcc:dccSoftware>
    <dcc:coreData>
      <dcc:countryCodeISO3166_1>ZZ</dcc:countryCodeISO3166_1>
      <dcc:usedLangCodeISO639_1>en</dcc:usedLangCodeISO639_1>
      <dcc:mandatoryLangCodeISO639_1>en</dcc:mandatoryLangCodeISO639_1>
      <dcc:uniqueIdentifier>F1-001</dcc:uniqueIdentifier>
      <dcc:identifications>
        <dcc:identification>
          <dcc:issuer>calibrationLaboratory</dcc:issuer>
          <dcc:value>F1-001</dcc:value>
          <dcc:name>
            <dcc:content lang="en">Certificate number</dcc:content>
          </dcc:name>
        </dcc:identification>
        <dcc:identification>
          <dcc:issuer>calibrationLaboratory</dcc:issuer>
          <dcc:value>20261220-183950-b33d0a</dcc:value>
          <dcc:name>
            <dcc:content lang="en">Run</dcc:content>
          </dcc:name>
        </dcc:identification>
      </dcc:identifications>
      <dcc:receiptDate>2026-12-18</dcc:receiptDate>
      <dcc:beginPerformanceDate>2026-12-20</dcc:beginPerformanceDate>
      <dcc:endPerformanceDate>2026-12-20</dcc:endPerformanceDate>
      <dcc:performanceLocation>other</dcc:performanceLocation>
      <dcc:issueDate>2026-12-20</dcc:issueDate>
    </dcc:coreData>
    <dcc:items>
      <dcc:item>
        <dcc:name>
          <dcc:content lang="en">Power standard</dcc:content>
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
        <dcc:content lang="en">Müller &amp; Söhne</dcc:content>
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
          <dcc:content lang="en">Example values stand in for the calibration of voltage meter, current meter, shunt 1 A, shunt 5 A, sample clock. Results that rest on them are not traceable.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Country</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">The laboratory's country is not stated; the code ZZ stands for none.</dcc:content>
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
          <dcc:content lang="en">The expanded uncertainty U is the combined standard uncertainty, evaluated by the GUM (JCGM 100:2008), multiplied by the coverage factor k for a coverage probability of 95 % at the effective degrees of freedom. Where a quantity lies near a bound, its coverage interval is given and replaces the measured value ± U. The rows of a correction table are taken as fully correlated. The long-term stability of the item is not included.</dcc:content>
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
          <dcc:content lang="en">Binary statement with a guard band, by ILAC-G8:09/2019: a result passes if the size of its error is at most the acceptance limit, which is the limit less 1 × U, and fails otherwise. For a result that passes, the probability that the true error lies beyond the nearer limit is at most about 2.5 %, if it is normally distributed. A result that fails may still lie within the limit. Where the guard band is wider than the limit, no result can pass. The limits are those stated with the results, and apply to errors of either sign. The test uncertainty ratio, TUR, is the limit divided by U. Verdicts are reached before rounding; an error is given more digits where rounding would hide its side of the limit.</dcc:content>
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
          <dcc:content lang="en">Pass. Of 4 results with a limit, none failed. This statement applies only to the results that show a verdict. The decision rule is a guard band (ILAC-G8).</dcc:content>
        </dcc:declaration>
        <dcc:conformity>pass</dcc:conformity>
      </dcc:statement>
    </dcc:statements>
  </dcc:administrativeData>
  <dcc:measurementResults>
    <dcc:measurementResult>
      <dcc:name>
        <dcc:content lang="en">SIMULATED: Stored in format 1</dcc:content>
      </dcc:name>
      <dcc:usedMethods>
        <dcc:usedMethod>
          <dcc:name>
            <dcc:content lang="en">Sampling</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">The item was set to each point in turn. Once it had settled, its output was sampled by digital voltmeters, triggered by a signal generator. Currents were measured as the voltage across a shunt. The frequency was estimated from each record (method “auto”), and harmonics were fitted at that frequency by least squares, up to order 7 where the sample rate allows. The results are corrected for the meters' gain, offset, input response, aperture and delay, for the timebase, and for any shunt or divider.</dcc:content>
            <dcc:content lang="en">Power quantities follow IEEE Std 1459. Amplitudes are rms values. The phase angle is that of the current relative to its own voltage, positive when the current leads, so that a lagging current gives positive reactive power. Reactive power is that of the fundamental unless it is marked otherwise. The phase of a harmonic counts from the rising zero crossing of its own fundamental.</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
        <dcc:usedMethod>
          <dcc:name>
            <dcc:content lang="en">Capture settings for points: 1</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">2 × 1024 samples at 4096 S/s</dcc:content>
            <dcc:content lang="en">L1 voltage: DCV 1000 V, aperture 220.5 µs, DINT</dcc:content>
            <dcc:content lang="en">L1 current: DCV 1 V, aperture 220.5 µs, DINT, shunt 5 A</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
        <dcc:usedMethod>
          <dcc:name>
            <dcc:content lang="en">Capture settings for points: 2</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">2 × 1024 samples at 4096 S/s</dcc:content>
            <dcc:content lang="en">L1 voltage: DCV 1000 V, aperture 220.5 µs, DINT</dcc:content>
            <dcc:content lang="en">L1 current: DCV 1 V, aperture 220.5 µs, DINT, shunt 1 A</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
      </dcc:usedMethods>
      <dcc:measuringEquipments>
        <dcc:measuringEquipment>
          <dcc:name>
            <dcc:content lang="en">voltage meter</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">L1 voltage, DCV 1000 V</dcc:content>
            <dcc:content lang="en">Certificate: not stated; issuer: not stated; date: not stated; due: not stated</dcc:content>
            <dcc:content lang="en">EXAMPLE values, not a calibration</dcc:content>
            <dcc:content lang="en">From the data sheet: input resistance, input capacitance on DCV 1000 V</dcc:content>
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
        <dcc:measuringEquipment>
          <dcc:name>
            <dcc:content lang="en">current meter</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">L1 current, DCV 1 V</dcc:content>
            <dcc:content lang="en">Certificate: not stated; issuer: not stated; date: not stated; due: not stated</dcc:content>
            <dcc:content lang="en">EXAMPLE values, not a calibration</dcc:content>
            <dcc:content lang="en">From the data sheet: input resistance, input capacitance on DCV 1 V</dcc:content>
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
        <dcc:measuringEquipment>
          <dcc:name>
            <dcc:content lang="en">shunt 1 A</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Up to 1 A, 0.800027 Ω</dcc:content>
            <dcc:content lang="en">Certificate: not stated; issuer: not stated; date: not stated; due: not stated</dcc:content>
            <dcc:content lang="en">EXAMPLE values, not a calibration</dcc:content>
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
        <dcc:measuringEquipment>
          <dcc:name>
            <dcc:content lang="en">shunt 5 A</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Up to 5 A, 0.1599938 Ω</dcc:content>
            <dcc:content lang="en">Certificate: not stated; issuer: not stated; date: not stated; due: not stated</dcc:content>
            <dcc:content lang="en">EXAMPLE values, not a calibration</dcc:content>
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
        <dcc:measuringEquipment>
          <dcc:name>
            <dcc:content lang="en">sample clock</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Timebase</dcc:content>
            <dcc:content lang="en">Certificate: not stated; issuer: not stated; date: not stated; due: not stated</dcc:content>
            <dcc:content lang="en">EXAMPLE values, not a calibration</dcc:content>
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
        <dcc:influenceCondition>
          <dcc:name>
            <dcc:content lang="en">Ambient temperature</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:quantity>
              <si:real>
                <si:value>23.0</si:value>
                <si:unit>\degreecelsius</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>1.0</si:valueExpandedMU>
                    <si:coverageFactor>2</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
          </dcc:data>
        </dcc:influenceCondition>
        <dcc:influenceCondition>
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
            <dcc:content lang="en">230 V with 10 % of the 5th</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Verdict: pass</dcc:content>
          </dcc:description>
          <dcc:data>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">Frequency</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>frequency</si:label>
                <si:value>52.999727</si:value>
                <si:unit>\hertz</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000010</si:valueExpandedMU>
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
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.000273</si:value>
                        <si:unit>\hertz</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage, rms</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_rms</si:label>
                <si:value>231.1455</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0036</si:valueExpandedMU>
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
                        <si:value>231.1471</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.0016</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 voltage, rms: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_rms.error</si:label>
                <si:value>-0.0016</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0036</si:valueExpandedMU>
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
                        <si:value>-0.0251</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_toleranceLimitUpper">
                      <dcc:name>
                        <dcc:content lang="en">Upper tolerance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.0251</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_acceptanceLimitLower">
                      <dcc:name>
                        <dcc:content lang="en">Lower acceptance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.0215</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_acceptanceLimitUpper">
                      <dcc:name>
                        <dcc:content lang="en">Upper acceptance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.0215</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity>
                      <dcc:name>
                        <dcc:content lang="en">Test uncertainty ratio</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>6.9</si:value>
                        <si:unit>\one</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage, fundamental</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_fundamental</si:label>
                <si:value>229.9983</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0036</si:valueExpandedMU>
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
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.0017</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage THD to order 7</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_thd</si:label>
                <si:value>10.00040</si:value>
                <si:unit>\percent</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00024</si:valueExpandedMU>
                    <si:coverageFactor>4.22</si:coverageFactor>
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
                        <si:value>10</si:value>
                        <si:unit>\percent</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.00040</si:value>
                        <si:unit>\percent</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage harmonic 5</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_h5</si:label>
                <si:value>23.00076</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00049</si:valueExpandedMU>
                    <si:coverageFactor>2.14</si:coverageFactor>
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
                        <si:value>23</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.00076</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage harmonic 5, phase</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_h5_phase</si:label>
                <si:value>30.00080</si:value>
                <si:unit>\degree</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00067</si:valueExpandedMU>
                    <si:coverageFactor>2.81</si:coverageFactor>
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
                        <si:value>30</si:value>
                        <si:unit>\degree</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.00080</si:value>
                        <si:unit>\degree</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 current, rms</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.current_rms</si:label>
                <si:value>4.00001</si:value>
                <si:unit>\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00011</si:valueExpandedMU>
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
                        <si:value>4</si:value>
                        <si:unit>\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.00001</si:value>
                        <si:unit>\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 current, fundamental</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.current_fundamental</si:label>
                <si:value>4.00001</si:value>
                <si:unit>\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00011</si:valueExpandedMU>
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
                        <si:value>4</si:value>
                        <si:unit>\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.00001</si:value>
                        <si:unit>\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 current THD to order 7</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.current_thd</si:label>
                <si:value>0.001639</si:value>
                <si:unit>\percent</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000036</si:valueExpandedMU>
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
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.001639</si:value>
                        <si:unit>\percent</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 phase angle</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.phase</si:label>
                <si:value>-60.00040</si:value>
                <si:unit>\degree</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00084</si:valueExpandedMU>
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
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.00040</si:value>
                        <si:unit>\degree</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 active power</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.active_power</si:label>
                <si:value>459.993</si:value>
                <si:unit>\watt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.019</si:valueExpandedMU>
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
                        <si:value>460</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.007</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 active power: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.active_power.error</si:label>
                <si:value>-0.007</si:value>
                <si:unit>\watt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.019</si:valueExpandedMU>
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
                        <si:value>-0.185</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_toleranceLimitUpper">
                      <dcc:name>
                        <dcc:content lang="en">Upper tolerance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.185</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_acceptanceLimitLower">
                      <dcc:name>
                        <dcc:content lang="en">Lower acceptance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.166</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_acceptanceLimitUpper">
                      <dcc:name>
                        <dcc:content lang="en">Upper acceptance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.166</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity>
                      <dcc:name>
                        <dcc:content lang="en">Test uncertainty ratio</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>9.9</si:value>
                        <si:unit>\one</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 reactive power</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.reactive_power</si:label>
                <si:value>796.743</si:value>
                <si:unit>\volt\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.026</si:valueExpandedMU>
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
                        <si:value>796.743</si:value>
                        <si:unit>\volt\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.000</si:value>
                        <si:unit>\volt\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 apparent power</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.apparent_power</si:label>
                <si:value>924.585</si:value>
                <si:unit>\volt\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.029</si:valueExpandedMU>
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
                        <si:value>924.589</si:value>
                        <si:unit>\volt\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.004</si:value>
                        <si:unit>\volt\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 power factor</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.power_factor</si:label>
                <si:value>0.497513</si:value>
                <si:unit>\one</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000013</si:valueExpandedMU>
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
                        <si:value>0.497519</si:value>
                        <si:unit>\one</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.000005</si:value>
                        <si:unit>\one</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 fundamental active power</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.fundamental_active_power</si:label>
                <si:value>459.992</si:value>
                <si:unit>\watt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.019</si:valueExpandedMU>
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
                        <si:value>460</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.008</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 reactive power, all harmonics</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.total_reactive_power</si:label>
                <si:value>796.743</si:value>
                <si:unit>\volt\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.026</si:valueExpandedMU>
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
                        <si:value>796.743</si:value>
                        <si:unit>\volt\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.000</si:value>
                        <si:unit>\volt\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 non-active power</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.nonactive_power</si:label>
                <si:value>802.037</si:value>
                <si:unit>\volt\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.026</si:valueExpandedMU>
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
                        <si:value>802.037</si:value>
                        <si:unit>\volt\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.000</si:value>
                        <si:unit>\volt\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
          </dcc:data>
        </dcc:result>
        <dcc:result>
          <dcc:name>
            <dcc:content lang="en">120 V, 1 A, PF 0.8 lead, 60 Hz</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Verdict: pass</dcc:content>
          </dcc:description>
          <dcc:data>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">Frequency</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>frequency</si:label>
                <si:value>59.999692</si:value>
                <si:unit>\hertz</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000012</si:valueExpandedMU>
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
                        <si:value>60</si:value>
                        <si:unit>\hertz</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.000308</si:value>
                        <si:unit>\hertz</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage, rms</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_rms</si:label>
                <si:value>120.0025</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0019</si:valueExpandedMU>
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
                        <si:value>120</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.0025</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 voltage, rms: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_rms.error</si:label>
                <si:value>0.0025</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0019</si:valueExpandedMU>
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
                        <si:value>-0.014</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_toleranceLimitUpper">
                      <dcc:name>
                        <dcc:content lang="en">Upper tolerance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.014</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_acceptanceLimitLower">
                      <dcc:name>
                        <dcc:content lang="en">Lower acceptance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.0121</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_acceptanceLimitUpper">
                      <dcc:name>
                        <dcc:content lang="en">Upper acceptance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.0121</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity>
                      <dcc:name>
                        <dcc:content lang="en">Test uncertainty ratio</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>7.4</si:value>
                        <si:unit>\one</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage, fundamental</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_fundamental</si:label>
                <si:value>120.0025</si:value>
                <si:unit>\volt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0019</si:valueExpandedMU>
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
                        <si:value>120</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.0025</si:value>
                        <si:unit>\volt</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 voltage THD to order 7</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.voltage_thd</si:label>
                <si:value>0.002037</si:value>
                <si:unit>\percent</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000082</si:valueExpandedMU>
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
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.002037</si:value>
                        <si:unit>\percent</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 current, rms</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.current_rms</si:label>
                <si:value>1.000024</si:value>
                <si:unit>\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000025</si:valueExpandedMU>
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
                        <si:value>1</si:value>
                        <si:unit>\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.000024</si:value>
                        <si:unit>\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 current, fundamental</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.current_fundamental</si:label>
                <si:value>1.000024</si:value>
                <si:unit>\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000025</si:valueExpandedMU>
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
                        <si:value>1</si:value>
                        <si:unit>\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.000024</si:value>
                        <si:unit>\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 current THD to order 7</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.current_thd</si:label>
                <si:value>0.001415</si:value>
                <si:unit>\percent</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.000042</si:valueExpandedMU>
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
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.001415</si:value>
                        <si:unit>\percent</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 phase angle</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.phase</si:label>
                <si:value>36.87127</si:value>
                <si:unit>\degree</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.00095</si:valueExpandedMU>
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
                        <si:value>36.86990</si:value>
                        <si:unit>\degree</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.00138</si:value>
                        <si:unit>\degree</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 active power</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.active_power</si:label>
                <si:value>96.0026</si:value>
                <si:unit>\watt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0031</si:valueExpandedMU>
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
                        <si:value>96</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.0026</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measurementError">
              <dcc:name>
                <dcc:content lang="en">L1 active power: error</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.active_power.error</si:label>
                <si:value>0.0026</si:value>
                <si:unit>\watt</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0031</si:valueExpandedMU>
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
                        <si:value>-0.024</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_toleranceLimitUpper">
                      <dcc:name>
                        <dcc:content lang="en">Upper tolerance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.024</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_acceptanceLimitLower">
                      <dcc:name>
                        <dcc:content lang="en">Lower acceptance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.0209</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_acceptanceLimitUpper">
                      <dcc:name>
                        <dcc:content lang="en">Upper acceptance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.0209</si:value>
                        <si:unit>\watt</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity>
                      <dcc:name>
                        <dcc:content lang="en">Test uncertainty ratio</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>7.7</si:value>
                        <si:unit>\one</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 reactive power</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.reactive_power</si:label>
                <si:value>-72.0055</si:value>
                <si:unit>\volt\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0027</si:valueExpandedMU>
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
                        <si:value>-72</si:value>
                        <si:unit>\volt\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.0055</si:value>
                        <si:unit>\volt\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 apparent power</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.apparent_power</si:label>
                <si:value>120.0054</si:value>
                <si:unit>\volt\ampere</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0036</si:valueExpandedMU>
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
                        <si:value>120</si:value>
                        <si:unit>\volt\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>0.0054</si:value>
                        <si:unit>\volt\ampere</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
            <dcc:quantity refType="basic_measuredValue">
              <dcc:name>
                <dcc:content lang="en">L1 power factor</dcc:content>
              </dcc:name>
              <si:real>
                <si:label>L1.power_factor</si:label>
                <si:value>0.7999856</si:value>
                <si:unit>\one</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0000099</si:valueExpandedMU>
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
                        <si:value>0.8</si:value>
                        <si:unit>\one</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_measurementError">
                      <dcc:name>
                        <dcc:content lang="en">Error, measured minus set</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>-0.0000144</si:value>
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
  </dcc:measurementResults>
</dcc:digitalCalibrationCertificate>
