"""Run-time inference: facts, ONNX sessions, reasons and budget thresholds."""
