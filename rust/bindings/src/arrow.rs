//! Columns to and from Polars, through the Arrow C interface, without copying.

use std::sync::Arc;

use arrow_array::ffi::to_ffi;
use arrow_array::ffi_stream::{ArrayStreamReader, FFI_ArrowArrayStream};
use arrow_array::{ArrayReader, ArrayRef, LargeListArray, LargeStringArray, new_empty_array};
use arrow_buffer::OffsetBuffer;
use arrow_schema::{ArrowError, DataType, Field};
use graphlode_core::Ragged;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::convert::{Array, owned};

fn failed(error: ArrowError) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// An array that `polars.Series` accepts.
#[pyclass(frozen, module = "graphlode._core")]
pub struct ArrowArray(ArrayRef);

#[pymethods]
impl ArrowArray {
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<(Bound<'py, PyCapsule>, Bound<'py, PyCapsule>)> {
        // The protocol lets a producer ignore the request.
        drop(requested_schema);
        let (array, schema) = to_ffi(&self.0.to_data()).map_err(failed)?;
        Ok((
            PyCapsule::new_with_value(py, schema, c"arrow_schema")?,
            PyCapsule::new_with_value(py, array, c"arrow_array")?,
        ))
    }
}

impl ArrowArray {
    pub fn of_names(names: Ragged<u8>) -> PyResult<Self> {
        let (offsets, bytes) = names.into_parts();
        let offsets = OffsetBuffer::new(offsets.into_iter().map(|offset| offset as i64).collect());
        Ok(Self(Arc::new(LargeStringArray::try_new(offsets, bytes.into(), None).map_err(failed)?)))
    }
}

/// The type and the chunks of a series.
pub fn chunks(series: &Bound<PyAny>) -> PyResult<(DataType, Vec<ArrayRef>)> {
    let capsule = series.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>()?;
    let pointer = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: a capsule of this name holds a valid stream. `from_raw` moves it out, and leaves a released one behind.
    let stream = unsafe { FFI_ArrowArrayStream::from_raw(pointer.as_ptr().cast()) };
    let reader = ArrayStreamReader::try_new(stream).map_err(failed)?;
    let data_type = reader.field().data_type().clone();
    Ok((data_type, reader.collect::<Result<_, _>>().map_err(failed)?))
}

/// Cuts a series of one chunk into lists.
#[pyfunction]
pub fn nest(offsets: Array<i64>, values: &Bound<PyAny>) -> PyResult<ArrowArray> {
    let (data_type, mut chunks) = chunks(values)?;
    let values = chunks.pop().unwrap_or_else(|| new_empty_array(&data_type));
    let (field, offsets) = (Field::new_list_field(data_type, true), OffsetBuffer::new(owned(&offsets).into()));
    Ok(ArrowArray(Arc::new(LargeListArray::try_new(Arc::new(field), offsets, values, None).map_err(failed)?)))
}
