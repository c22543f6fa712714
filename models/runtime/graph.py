"""One ONNX graph with the encoder for its inputs."""

from collections.abc import Sequence

import numpy as np
import onnxruntime

from models.errors import ModelError
from models.runtime.encoding import Column, Encoder, Matrix, Vector

onnxruntime.disable_telemetry_events()


class Graph:
    """Gives one number per row: a regressor's estimate, or a classifier's probability of yes."""

    def __init__(self, onnx: bytes, columns: Sequence[Column]) -> None:
        self.encoder = Encoder(columns)
        options = onnxruntime.SessionOptions()
        # Batches are small, and a thread pool would spin while the console idles.
        options.intra_op_num_threads = 1
        options.log_severity_level = 4
        try:
            self._session = onnxruntime.InferenceSession(onnx, options, ["CPUExecutionProvider"])
            self._input = self._session.get_inputs()[0].name
            self._output = [self._session.get_outputs()[-1].name]
            self(self.encoder.row({})[np.newaxis])
        except Exception as error:  # onnxruntime's errors share no base class.
            raise ModelError(f"An ONNX file cannot be run: {error}") from error

    def __call__(self, rows: Matrix) -> Vector:
        if not len(rows):
            return np.empty(0)
        (result,) = self._session.run(self._output, {self._input: rows})
        return np.asarray(result[:, -1], np.float64)
