export { configureStore, createEntityAdapter, createSlice } from '@reduxjs/toolkit';
export { Provider, useSelector } from 'react-redux';
