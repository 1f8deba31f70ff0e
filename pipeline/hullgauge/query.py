from hullgauge.warehouse.connection import connect


def open_views(warehouse, imos=None):
    return connect(warehouse, imos)[0]
