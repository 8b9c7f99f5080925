# Decodes a CAN log with a DBC file, and writes a row for each signal of each frame.
#
#   tactus run diagrams/can_to_csv.yaml --offline --set file=drive.log --set dbc=car.dbc --set out=signals.csv
tactus: 1
name: CAN log to CSV

parameters:
  file: can.log     # from candump, or Vector ASC
  dbc: vehicle.dbc
  out: signals.csv
  protocol: auto    # j1939, if the DBC is for J1939 and does not say so; plain, to match whole ids

components:
  log:
    type: can.log_reader
    properties: {file: "${file}"}
  decoder:
    type: can.dbc_decoder
    properties: {dbc: "${dbc}", protocol: "${protocol}"}
  csv:
    type: io.csv_writer
    properties:
      file: "${out}"
      columns: {message: message, signal: signal, value: value, unit: unit, label: label, id: id, bus: bus}

# A file can wait, so no wire skips a sample, however fast a live run is played.
wires:
  - {from: log.out, to: decoder.in, reader: never_skipping}
  - {from: decoder.rows, to: csv.in, reader: never_skipping}
